#include "model/drives.h"

static bool take_forcing(dgi_drive *drive, const char *noun, const dge_forcing *forcing,
                         bool is_motion) {
    *drive =
        (dgi_drive){drive->model, drive->next, noun, forcing->signal, forcing, NULL, is_motion};
    return true;
}

static bool shares_stand_in(const dge_model *model, int64_t index) {
    return index > 0 && index < model->point_source_count &&
           dgi_is_subfault(&model->point_sources[index]) &&
           model->point_sources[index].signal == model->point_sources[index - 1].signal;
}

bool dgi_next_drive(dgi_drive *drive) {
    const dge_model *const model = drive->model;
    while (shares_stand_in(model, drive->next))
        drive->next++;
    int64_t index = drive->next++;
    if (index < model->point_source_count) {
        drive->noun = "point source";
        drive->signal = model->point_sources[index].signal;
        return true;
    }
    index -= model->point_source_count;
    if (index < model->plane_wave_count) {
        const dgi_plane_wave *const wave = &model->plane_waves[index];
        *drive = (dgi_drive){model, drive->next, "plane wave", wave->signal, NULL, wave, true};
        return true;
    }
    index -= model->plane_wave_count;
    if (index < model->body_force_count)
        return take_forcing(drive, "body force", model->body_forces[index].forcing, false);
    index -= model->body_force_count;
    for (; index < model->boundaries.entry_count * DGI_GIVEN_KINDS; index++, drive->next++) {
        const int64_t data = index % DGI_GIVEN_KINDS;
        const dge_forcing *const forcing = model->conditions[index / DGI_GIVEN_KINDS].given[data];
        if (forcing != NULL)
            return take_forcing(drive, "boundary condition", forcing, data != DGI_GIVEN_TRACTION);
    }
    return false;
}

int64_t dgi_drive_count(const dge_model *model) {
    int64_t count = 0;
    for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);)
        count++;
    return count;
}
