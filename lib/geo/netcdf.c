/* libnetcdf, with the conventions for packed and missing values. */
#include <errno.h>
#include <math.h>
#include <netcdf.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "geo.h"

enum { MAX_NUMBERS = 4 }; /* of an attribute */

/* libnetcdf serves one thread at a time, so this is held while a file is open. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static double padded(size_t bytes) {
    return 4 * ceil((double)bytes / 4);
}

static size_t type_size(int file, nc_type type) {
    size_t size = 0;
    (void)nc_inq_type(file, type, NULL, &size);
    return size;
}

static double attribute_bytes(int file, int variable, double word) {
    int count = 0;
    (void)nc_inq_varnatts(file, variable, &count);
    double bytes = 4 + word;
    for (int k = 0; k < count; k++) {
        char name[NC_MAX_NAME + 1] = "";
        nc_type type = NC_BYTE;
        size_t length = 0;
        (void)nc_inq_attname(file, variable, k, name);
        (void)nc_inq_att(file, variable, name, &type, &length);
        bytes += 2 * word + 4 + padded(strlen(name)) + padded(length * type_size(file, type));
    }
    return bytes;
}

/* What the header and the data of a classic file take. libnetcdf would read zeros beyond its end.
 */
static double least_size(int file, int variable_count) {
    int format = 0, dimension_count = 0;
    (void)nc_inq_format(file, &format);
    (void)nc_inq_ndims(file, &dimension_count);
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC)
        return 0;
    const double word = format == NC_FORMAT_CDF5 ? 8 : 4;
    const double offset = format == NC_FORMAT_CLASSIC ? 4 : 8;
    double bytes = 3 * (4 + word) + attribute_bytes(file, NC_GLOBAL, word);
    char name[NC_MAX_NAME + 1] = "";
    for (int d = 0; d < dimension_count; d++) {
        (void)nc_inq_dimname(file, d, name);
        bytes += 2 * word + padded(strlen(name));
    }
    for (int v = 0; v < variable_count; v++) {
        int rank = 0, dimensions[NC_MAX_VAR_DIMS];
        nc_type type = NC_BYTE;
        (void)nc_inq_var(file, v, name, &type, &rank, dimensions, NULL);
        double data = (double)type_size(file, type);
        for (int d = 0; d < rank; d++) {
            size_t length = 0;
            (void)nc_inq_dimlen(file, dimensions[d], &length);
            data *= (double)length;
        }
        bytes += (3 + rank) * word + 4 + offset + padded(strlen(name)) +
                 attribute_bytes(file, v, word) + data;
    }
    return bytes;
}

void dgi_close_netcdf(int file) {
    (void)nc_close(file);
    (void)pthread_mutex_unlock(&lock);
}

const char *dgi_open_netcdf(const char *path, int *file, int *variable_count) {
    struct stat facts;
    char *const absolute = realpath(path, NULL); /* which libnetcdf cannot take for a URL */
    if (absolute == NULL || stat(absolute, &facts) != 0) {
        const int cause = errno;
        free(absolute);
        return nc_strerror(cause);
    }
    (void)pthread_mutex_lock(&lock);
    const int code = nc_open(absolute, NC_NOWRITE, file);
    free(absolute);
    if (code != NC_NOERR) {
        (void)pthread_mutex_unlock(&lock);
        return nc_strerror(code);
    }
    if (nc_inq_nvars(*file, variable_count) == NC_NOERR &&
        (double)facts.st_size >= least_size(*file, *variable_count))
        return NULL;
    dgi_close_netcdf(*file);
    return "it is shorter than its header says";
}

static void get_text(int file, int variable, const char *name, char text[DGI_NETCDF_TEXT]) {
    nc_type type = NC_NAT;
    size_t length = 0;
    char *whole = NULL;
    (void)nc_inq_att(file, variable, name, &type, &length);
    if (type == NC_STRING && length == 1) {
        if (nc_get_att_string(file, variable, name, &whole) != NC_NOERR)
            return;
        (void)strncat(text, whole != NULL ? whole : "", DGI_NETCDF_TEXT - 1);
        (void)nc_free_string(1, &whole);
    } else if (type == NC_CHAR) {
        whole = calloc(length + 1, 1);
        const bool sound =
            whole != NULL && nc_get_att_text(file, variable, name, whole) == NC_NOERR;
        (void)strncat(text, sound ? whole : "?", DGI_NETCDF_TEXT - 1);
        free(whole);
    }
}

const char *dgi_inquire_netcdf(int file, int variable, dgi_netcdf_variable *facts) {
    *facts = (dgi_netcdf_variable){.rank = -1};
    nc_type type = NC_NAT;
    int rank = 0, code = nc_inq_var(file, variable, facts->name, &type, &rank, NULL, NULL);
    if (code != NC_NOERR)
        return nc_strerror(code);
    if (rank > DGI_NETCDF_RANK || type == NC_CHAR || type > NC_UINT64)
        return NULL;
    code = nc_inq_vardimid(file, variable, facts->dimensions);
    for (int d = 0; d < rank && code == NC_NOERR; d++) {
        char name[NC_MAX_NAME + 1] = "";
        code = nc_inq_dim(file, facts->dimensions[d], name, &facts->lengths[d]);
        facts->is_coordinate = rank == 1 && strcmp(name, facts->name) == 0;
    }
    facts->rank = rank;
    facts->is_single = type == NC_FLOAT;
    get_text(file, variable, "units", facts->units);
    get_text(file, variable, "long_name", facts->long_name);
    get_text(file, variable, "standard_name", facts->standard_name);
    get_text(file, variable, "positive", facts->positive);
    get_text(file, variable, "axis", facts->axis);
    return code == NC_NOERR ? NULL : nc_strerror(code);
}

/* Leaves those numbers alone that the attribute does not have. Some files write one as text. */
static void get_numbers(int file, int variable, const char *name, double numbers[MAX_NUMBERS]) {
    size_t length = 0;
    char text[DGI_NETCDF_TEXT] = "";
    get_text(file, variable, name, text);
    if (*text != '\0')
        (void)dge_text_to_real(text, numbers);
    else if (nc_inq_attlen(file, variable, name, &length) == NC_NOERR && length <= MAX_NUMBERS)
        (void)nc_get_att_double(file, variable, name, numbers);
}

/* What a value that was never written holds. Every value of a byte is in use. */
static double default_fill(nc_type type) {
    return type == NC_SHORT                        ? NC_FILL_SHORT
           : type == NC_USHORT                     ? NC_FILL_USHORT
           : type == NC_INT                        ? NC_FILL_INT
           : type == NC_FLOAT || type == NC_DOUBLE ? NC_FILL_DOUBLE
                                                   : NAN;
}

const char *dgi_read_netcdf(int file, int variable, const size_t *starts, const size_t *counts,
                            double *values) {
    nc_type type = NC_NAT;
    int rank = 0, code = nc_inq_var(file, variable, NULL, &type, &rank, NULL, NULL);
    if (code == NC_NOERR)
        code = nc_get_vara_double(file, variable, starts, counts, values);
    if (code != NC_NOERR)
        return nc_strerror(code);
    double scale[MAX_NUMBERS] = {1}, offset[MAX_NUMBERS] = {0};
    double marks[2 * MAX_NUMBERS] = {default_fill(type), NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    char is_unsigned[DGI_NETCDF_TEXT] = "";
    get_numbers(file, variable, "scale_factor", scale);
    get_numbers(file, variable, "add_offset", offset);
    get_numbers(file, variable, "_FillValue", marks);
    get_numbers(file, variable, "missing_value", marks + MAX_NUMBERS);
    get_text(file, variable, "_Unsigned", is_unsigned);
    const double wrap =
        strcmp(is_unsigned, "true") == 0 ? ldexp(1, 8 * (int)type_size(file, type)) : 0;
    size_t count = 1;
    for (int d = 0; d < rank; d++)
        count *= counts[d];
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        /* A mark may be of another precision than the values. */
        for (int k = 0; k < 2 * MAX_NUMBERS; k++)
            value =
                fabs(value - marks[k]) <= 1e-7 * fabs(marks[k]) && isfinite(marks[k]) ? NAN : value;
        value = (value + (value < 0 ? wrap : 0)) * scale[0] + offset[0];
        values[i] = isfinite(value) ? value : NAN;
    }
    return NULL;
}
