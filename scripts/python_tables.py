"""What the Python package must know of a function, and its prototype cannot say.

Keys are patterns for the names of functions, and a later entry wins. The arguments that may be NULL
are those of the Fortran module.
"""

# The extents of every pointer to numbers, as Python expressions; a single number has none.
# `d` and `mesh_cells` are the dimension and the cell count of the mesh that the handles lie on.
# An integer argument is taken from the first array that has it as an extent, and `result` is what
# the function returns. A callback is written "d -> row", or "d, time -> row" if it gets the time.
VOIGT = "quantity_size('stress', d)"
EXACT = "exact: d, time -> d; exact_gradient: d, time -> d, d; exact_velocity: d, time -> d"
SHAPES = {
    "dge_*": "error:; step:; time:; points_per_wavelength:; points: count, d; point: d",
    "dge_text_to_real": "value:",
    "dge_projection_find_*": "degrees: count, 2; places: count, 2; angles: count; "
    "distortions: count",
    "dge_grid_create": "axes: axis_count; counts: axis_count; coordinates: int(counts.sum())",
    "dge_grid_add_variable": "values: *cast('dg.Grid', self).shape",
    "dge_grid_read": "low: dimension; high: dimension",
    "dge_grid_evaluate": "variables: variable_count; points: count, self._given['dimension']; "
    "depths: count; values: count, variable_count",
    "dge_mesh_*": "from: dimension; to: dimension; divisions: dimension; low: d; high: d; "
    "centre: d; normal: d; places: count, d - 1; heights: count; depths: count; count:; index:",
    "dge_mesh_create": "coordinates: node_count, dimension; shapes: cell_count; "
    "offsets: cell_count + 1; cell_nodes: span(offsets)",
    "dge_mesh_create_polyhedra": "coordinates: node_count, 3; cell_offsets: cell_count + 1; "
    "face_offsets: span(cell_offsets) + 1; face_nodes: span(face_offsets)",
    "dge_mesh_transform": "map: d -> d",
    "dge_mesh_adapt": "marks: mesh_cells",
    "dge_mesh_get_coordinates": "coordinates: self.node_count, d",
    "dge_mesh_get_cell*": "nodes: count; shape:; diameter:; number:; own:",
    "dge_mesh_join_parts": "cell_numbers: mesh_cells; node_numbers: self.node_count",
    "dge_mesh_get_face": "cells: 2",
    "dge_mesh_find_face": "nodes: node_count; face:",
    "dge_mesh_locate": "cells: count",
    "dge_mesh_find_nearest": "nearest_points: count, d; distances: count; allowances: count",
    "dge_mesh_*_group": "members: count; tag:",
    "dge_ground_create": "from: dimension - 1; to: dimension - 1",
    "dge_ground_*": "function: self._given['dimension'] - 1 -> 1; "
    "places: count, self._given['dimension'] - 1; heights: count",
    "dge_material_create_anisotropic": "stiffness: *[quantity_size('stress', dimension)] * 2",
    "dge_material_create_function": "function: dimension -> row_size(properties, dimension)",
    "dge_material_evaluate": "points: count, dimension; "
    "values: count, row_size(properties, dimension)",
    "dge_signal_*": "times: count; values: count; accelerations: count; value:",
    "dge_forcing_create_*": "vector: dimension; shape: d -> d; function: d, time -> d",
    "dge_earthquake_create": "subfaults: count, 3; tensors: count, 6; starts: count; "
    "offsets: count + 1; rates: span(offsets)",
    "dge_earthquake_get_span": "start:; end:",
    "dge_stations_*": "line:; points: self.count, d",
    "dge_model_*": f"vector: d; tensor: {VOIGT}; low: d; high: d; moment:; kept:; omega:; "
    "frequency:",
    "dge_model_evaluate_material": "cells: count; values: count, row_size(properties, d)",
    "dge_model_set_cell_properties": "values: mesh_cells, row_size(properties, d)",
    "dge_space_*": "degrees: mesh_cells; ranks: mesh_cells; count:; own_cells:; ghost_cells:; "
    "ghost_unknowns:; neighbours:",
    "dge_field_project": "function: d, time -> quantity_size(self._given['quantity'], d)",
    "dge_field_measure_error": "exact: d, time -> quantity_size(self._given['quantity'], d)",
    "dge_probe_sample": "values: self._given['count'], quantity_size(quantity, d)",
    "dge_form_apply": "vector: cast('dg.Form', self).size; product: len(vector)",
    "dge_form_evaluate_load": "load: cast('dg.Form', self).size",
    "dge_form_find_local_gain": "limiting_cell:; gain:",
    "dge_form_project": "function: d, time -> d; gradient: d, time -> d, d",
    "dge_form_measure_error": EXACT,
    "dge_matrix_offsets": "result: self.row_count + 1",
    "dge_matrix_columns": "result: span(self.offsets)",
    "dge_matrix_values": "result: span(self.offsets)",
    "dge_solver_measure_stress_error": f"exact_stress: d -> {VOIGT}; exact_divergence: d -> d",
    "dge_solver_find_modes": "omegas: count",
    "dge_dispersion_*": "lattice: d, d; wave_vector: d; errors: d; frequencies: self.mode_count",
    "dge_integrator_*": f"{EXACT}; levels: mesh_cells; band: 2; mechanisms:; ratio:; echo:; "
    "energy:",
    "dge_recorder_times": "result: self.row_count",
    "dge_recorder_values": "result: self.row_count, self.point_count, self.component_count",
    "dge_recorder_create_spectra": "periods: period_count",
    "dge_recorder_get_peaks": "peaks: self.point_count; horizontal_peaks: self.point_count",
    "dge_recorder_get_spectra": "values: self.point_count, self._given.get('period_count', 0), d",
    "dge_gradient_*": f"used:; unlimited:; repeated_steps:; vector: d; tensor: {VOIGT}",
    "dge_gradient_set_adjoint_source": "derivatives: recorder.row_count, recorder.point_count, "
    "recorder.component_count",
    "dge_gradient_find_region": "derivatives: 3",
    "dge_gradient_find_cells": "derivatives: mesh_cells, 3",
    "dge_gradient_find_grid": "derivatives: node_count",
    "dge_spectrum_find": "accelerations: count; periods: period_count; values: period_count",
    "dge_*_reaction": "centre: d; values: 3 * d - 3",
    "dge_coupler_*": "points: self.point_count, d; normals: self.point_count, d; "
    "weights: self.point_count; values: self.point_count, d",
    "dge_checkpoint_*notes": "notes: count; result: self.note_count",
    "dge_snapshot_set_cell_values": "values: mesh_cells",
    "dge_surface_*": "points: self.point_count, d; corners: self.facet_count, d; "
    "values: self.point_count",
    "dge_sac_*write": "values: count",
    "dge_estimator_*": "exact: d, time -> d; value:; indicators: mesh_cells; marks: mesh_cells",
    "dge_adapter_set_initial": "function: d, time -> d",
}

# The arguments that may be left out. Those that stay None take the expression after "or".
DEFAULTS = {
    "dge_*_read_*": "positions: 'detect'",
    "dge_mesh_create_*box": "cells: 'tensor'",
    "dge_mesh_refine": "times: 1",
    "dge_mesh_glue": "tolerance: 0.0",
    "dge_mesh_add_group": "tag: 0",
    "dge_ground_set_surface": "height: 0.0",
    "dge_ground_set_resolution": "family: 'spectral'; degree: 4; points_per_wavelength: 0.0",
    "dge_signal_create_table": "interpolation: 'linear'",
    "dge_model_add_earthquake": "delay: 0.0",
    "dge_model_set_fixed": "components: 'all'",
    "dge_model_set_pml": "thickness: 0.0",
    "dge_space_create": "family: 'auto'; degree: 4",
    "dge_field_*": "quantity: 'displacement'; time: 0.0",
    "dge_probe_sample": "quantity: None or field.quantity",
    "dge_snapshot_add_field": "quantity: None or field.quantity",
    "dge_snapshot_write": "time: 0.0",
    "dge_form_*": "time: 0.0",
    "dge_dispersion_*": "step: 0.0",
    "dge_integrator_create": "scheme: 'auto'",
    "dge_recorder_create": "quantity: 'displacement'; interval: 0.0",
    "dge_recorder_create_reaction": "interval: 0.0",
    "dge_recorder_create_spectra": "damping: 0.05",
    "dge_spectrum_find": "damping: 0.05",
    "dge_gradient_find_*": "properties: 'rho vp vs'; source: 0",
    "dge_solver_find_modes": "omega: 0.0",
    "dge_estimator_create": "indicator: 'energy'",
    "dge_estimator_assess_static": "time: 0.0",
    "dge_adapter_create_static": "time: 0.0",
}

# The integers that are sums of an enum's values.
SUMS = {"axes": "dge_axis", "components": "dge_component", "properties": "dge_property"}

# The strings that may also be a tag.
GROUPS = {"region", "boundary"}

# The names that Python reserves.
RENAMED = {"from": "low", "to": "high", "lambda": "lambda_"}

# The verbs of the functions that a lent handle refuses, and that end a handle's own loans.
CHANGING = "set add copy step advance follow assess project refine solve restore".split()

# The functions that only index a mesh, so a callback may call them although it is not const.
READING = {"dge_mesh_find_top", "dge_mesh_measure_depths"}

# The creators that do not keep the handle that they take, although it is not const.
COPYING = {"dge_surface_create"}
