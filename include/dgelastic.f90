! libdgelastic for Fortran 2018. Compile this file with your program.
! Do not edit it: `make derived` derives it from the C headers, which hold the contracts.
!
! Names and arguments are those of C. Leave out an argument where C takes NULL. Indices start at 0,
! and C's points[count][d] is points(d, count). An array that the library lends is a pointer, which
! is not associated where C gives NULL. Strings lose their trailing blanks on the way in.
module dgelastic
  use, intrinsic :: iso_c_binding
  implicit none
  private

  public :: dge_version, dge_status_text, dge_quantity_name, dge_quantity_size, &
          dge_context_create, dge_context_destroy, dge_context_error, &
          dge_context_set_thread_count, dge_context_thread_count, dge_context_set_log, &
          dge_context_set_progress, dge_context_peak_bytes, dge_context_rank, &
          dge_context_rank_count, dge_context_agree_on_status, dge_context_agree_on_maximum, &
          dge_context_agree_on_sums, dge_projection_create, dge_projection_create_crs, &
          dge_projection_destroy, dge_projection_find_places, dge_projection_find_degrees, &
          dge_projection_find_convergence, dge_projection_find_distortion, dge_text_open, &
          dge_text_destroy, dge_text_read_line, dge_text_to_real, dge_earthquake_read_cmt, &
          dge_earthquake_read_srf, dge_earthquake_create, dge_earthquake_smooth, &
          dge_earthquake_destroy, dge_earthquake_get_span, dge_earthquake_get_origin_time, &
          dge_earthquake_find_hypocentre, dge_model_add_earthquake, dge_model_trim_earthquakes, &
          dge_model_add_double_couple, dge_magnitude_of_moment, dge_moment_of_magnitude, &
          dge_forcing_create_constant, dge_forcing_create_shape, dge_forcing_create_function, &
          dge_forcing_destroy, dge_grid_create, dge_grid_add_variable, dge_grid_read, &
          dge_grid_destroy, dge_grid_set_extension, dge_grid_variable_count, &
          dge_grid_variable_name, dge_grid_has_axis, dge_grid_evaluate, dge_grid_evaluate_surface, &
          dge_material_create_grid, dge_ground_create, dge_ground_destroy, dge_ground_set_surface, &
          dge_ground_add_interface, dge_ground_set_material, dge_ground_set_resolution, &
          dge_ground_set_pml, dge_ground_evaluate_surface, dge_ground_create_mesh, &
          dge_ground_create_distributed_mesh, dge_material_create_speeds, &
          dge_material_create_lame, dge_material_create_young, dge_material_create_anisotropic, &
          dge_material_create_function, dge_material_set_damping, dge_material_set_q, &
          dge_material_set_qp_qs, dge_material_set_qkappa_qmu, dge_material_evaluate, &
          dge_material_destroy, dge_mesh_create, dge_mesh_create_polyhedra, dge_mesh_create_box, &
          dge_mesh_create_voronoi, dge_mesh_create_tile, dge_mesh_read, dge_mesh_write, &
          dge_mesh_refine, dge_mesh_split, dge_mesh_smooth, dge_mesh_agglomerate, &
          dge_mesh_transform, dge_mesh_glue, dge_mesh_tie, dge_mesh_adapt, &
          dge_mesh_create_distributed_box, dge_mesh_distribute, dge_mesh_join_parts, &
          dge_mesh_destroy, dge_mesh_dimension, dge_mesh_node_count, dge_mesh_cell_count, &
          dge_mesh_face_count, dge_mesh_whole_cell_count, dge_mesh_get_cell_origin, &
          dge_mesh_fill_rim, dge_mesh_get_bounds, dge_mesh_get_coordinates, &
          dge_mesh_get_cell_nodes, dge_mesh_get_cell, dge_mesh_cell_label, dge_mesh_get_face, &
          dge_mesh_find_face, dge_mesh_locate, dge_mesh_find_nearest, dge_mesh_find_top, &
          dge_mesh_measure_depths, dge_mesh_add_group, dge_mesh_group_count, dge_mesh_find_group, &
          dge_mesh_get_group, dge_model_create, dge_model_destroy, dge_model_create_shot, &
          dge_model_set_material, dge_model_set_cell_material, dge_model_set_cell_properties, &
          dge_model_evaluate_material, dge_model_set_attenuation, dge_model_set_attenuation_band, &
          dge_model_set_mechanism_count, dge_model_set_fixed, dge_model_set_fixed_with_traction, &
          dge_model_set_traction, dge_model_set_absorbing, dge_model_set_pml, &
          dge_model_find_interior, dge_model_add_force, dge_model_add_moment, &
          dge_model_add_body_force, dge_model_add_plane_wave, dge_model_find_bandwidth, &
          dge_model_find_frequency, dge_model_transfer, dge_signal_create_ricker, &
          dge_signal_create_gaussian, dge_signal_create_step, dge_signal_create_table, &
          dge_signal_create_accelerogram, dge_signal_read_at2, dge_signal_create_function, &
          dge_signal_create_delayed, dge_signal_set_name, dge_signal_evaluate, dge_signal_destroy, &
          dge_field_create, dge_field_destroy, dge_field_size, dge_field_coefficients, &
          dge_field_project, dge_field_measure_error, dge_field_transfer, dge_flux_name, &
          dge_form_create, dge_form_destroy, dge_form_set_sources, dge_form_set_flux, &
          dge_form_set_flux_weight, dge_form_set_penalty, dge_form_set_stress_penalty, &
          dge_form_set_velocity_penalty, dge_form_copy_tuning, dge_form_apply, dge_form_export, &
          dge_form_evaluate_load, dge_form_evaluate_fixed, dge_form_find_stable_step, &
          dge_form_find_local_gain, dge_form_find_resolution, dge_form_project, &
          dge_form_recover_stress, dge_form_measure_error, dge_form_get_kernel, dge_form_transfer, &
          dge_matrix_row_count, dge_matrix_offsets, dge_matrix_columns, dge_matrix_values, &
          dge_matrix_destroy, dge_space_create, dge_space_destroy, dge_space_set_degree, &
          dge_space_set_cell_degrees, dge_space_set_continuity, dge_space_balance_levels, &
          dge_space_balance_mesh, dge_space_family, dge_space_get_unknown_count, &
          dge_space_get_cell_ranks, dge_space_get_share, dge_space_transfer, &
          dge_context_check_memory, dge_checkpoint_create, dge_checkpoint_destroy, &
          dge_checkpoint_add_fingerprint, dge_checkpoint_set_notes, dge_checkpoint_note_count, &
          dge_checkpoint_notes, dge_checkpoint_write, dge_checkpoint_read, dge_checkpoint_save, &
          dge_checkpoint_restore, dge_forcing_create_coupled, dge_coupler_create, &
          dge_coupler_destroy, dge_coupler_point_count, dge_coupler_get_points, &
          dge_coupler_set_values, dge_scheme_name, dge_scheme_is_implicit, dge_integrator_create, &
          dge_integrator_destroy, dge_integrator_set_step_length, dge_integrator_set_precision, &
          dge_integrator_set_start_time, dge_integrator_set_end_time, &
          dge_integrator_find_resolution, dge_integrator_set_initial, dge_integrator_set_degree, &
          dge_integrator_set_tolerance, dge_integrator_set_newmark, &
          dge_integrator_set_linear_solver, dge_integrator_set_residual, &
          dge_integrator_set_iteration_limit, dge_integrator_start, dge_integrator_step, &
          dge_integrator_advance, dge_integrator_time, dge_integrator_step_count, &
          dge_integrator_step_length, dge_integrator_scheme, dge_integrator_precision, &
          dge_integrator_estimate_time_error, dge_integrator_get_levels, &
          dge_integrator_get_attenuation, dge_integrator_get_pml, dge_integrator_linear_solver, &
          dge_integrator_factorisation_count, dge_integrator_iteration_count, &
          dge_integrator_get_field, dge_integrator_measure_energy, dge_integrator_measure_error, &
          dge_solver_create, dge_solver_destroy, dge_solver_set_linear_solver, &
          dge_solver_set_residual, dge_solver_set_iteration_limit, dge_solver_linear_solver, &
          dge_solver_iteration_count, dge_solver_solve_static, dge_solver_solve_harmonic, &
          dge_solver_get_harmonic, dge_solver_harmonic_unknown_count, &
          dge_solver_measure_stress_error, dge_solver_find_modes, dge_solver_get_mode, &
          dge_gradient_create, dge_gradient_destroy, dge_gradient_set_memory, &
          dge_gradient_get_memory, dge_gradient_set_adjoint_source, dge_gradient_find_region, &
          dge_gradient_find_cells, dge_gradient_find_grid, dge_gradient_find_source, &
          dge_probe_create, dge_probe_destroy, dge_probe_sample, dge_form_measure_reaction, &
          dge_solver_measure_reaction, dge_integrator_measure_reaction, &
          dge_recorder_create_reaction, dge_recorder_create, dge_recorder_destroy, &
          dge_recorder_point_count, dge_recorder_component_count, dge_recorder_row_count, &
          dge_recorder_times, dge_recorder_values, dge_recorder_clear, dge_sac_write, &
          dge_sac_header_create, dge_sac_header_destroy, dge_sac_header_set_real, &
          dge_sac_header_set_text, dge_sac_header_set_origin, dge_sac_header_write, &
          dge_spectrum_find, dge_recorder_create_peaks, dge_recorder_create_spectra, &
          dge_recorder_get_peaks, dge_recorder_get_spectra, dge_snapshot_create, &
          dge_snapshot_destroy, dge_snapshot_add_field, dge_snapshot_set_cell_values, &
          dge_snapshot_write, dge_snapshot_add_to_series, dge_snapshot_write_series, &
          dge_stations_read_specfem, dge_stations_destroy, dge_stations_count, &
          dge_stations_get_entry, dge_stations_find_points, dge_surface_create, &
          dge_surface_destroy, dge_surface_point_count, dge_surface_facet_count, &
          dge_surface_get_points, dge_surface_get_facets, dge_surface_set_values, &
          dge_surface_write, dge_adapter_create_static, dge_adapter_create_transient, &
          dge_adapter_destroy, dge_adapter_set_tolerance, dge_adapter_set_cell_limit, &
          dge_adapter_set_indicator, dge_adapter_indicator, dge_adapter_set_fraction, &
          dge_adapter_set_linear_solver, dge_adapter_set_interval, dge_adapter_set_initial, &
          dge_adapter_refine, dge_adapter_solve, dge_adapter_advance, dge_adapter_outcome, &
          dge_adapter_relative_estimate, dge_adapter_mesh_count, dge_adapter_step_count, &
          dge_adapter_mean_unknown_count, dge_adapter_mesh, dge_adapter_model, dge_adapter_space, &
          dge_adapter_form, dge_adapter_estimator, dge_adapter_solution, dge_adapter_integrator, &
          dge_dispersion_create, dge_dispersion_destroy, dge_dispersion_find_stable_step, &
          dge_dispersion_measure_errors, dge_dispersion_mode_count, &
          dge_dispersion_find_frequencies, dge_estimate_name, dge_estimator_create, &
          dge_estimator_destroy, dge_estimator_assess_static, dge_estimator_set_initial, &
          dge_estimator_set_stride, dge_estimator_follow, dge_estimator_get_estimate, &
          dge_estimator_get_indicators, dge_estimator_mark, dge_context_create_mpi_fortran, &
          dge_geo_attach, dge_function, dge_log_function, dge_progress_function, &
          dge_projection_function, dge_time_function, dge_string

  ! dge_status
  integer(c_int), parameter, public :: DGE_OK = 0
  integer(c_int), parameter, public :: DGE_ERROR_INPUT = 1
  integer(c_int), parameter, public :: DGE_ERROR_UNSUPPORTED = 2
  integer(c_int), parameter, public :: DGE_ERROR_IN_USE = 3
  integer(c_int), parameter, public :: DGE_ERROR_FILE = 4
  integer(c_int), parameter, public :: DGE_ERROR_MEMORY = 5
  integer(c_int), parameter, public :: DGE_ERROR_NUMERIC = 6
  integer(c_int), parameter, public :: DGE_ERROR_CALLBACK = 7
  integer(c_int), parameter, public :: DGE_ERROR_CANCELLED = 8

  ! dge_quantity
  integer(c_int), parameter, public :: DGE_QUANTITY_DISPLACEMENT = 0
  integer(c_int), parameter, public :: DGE_QUANTITY_VELOCITY = 1
  integer(c_int), parameter, public :: DGE_QUANTITY_ACCELERATION = 2
  integer(c_int), parameter, public :: DGE_QUANTITY_STRAIN = 3
  integer(c_int), parameter, public :: DGE_QUANTITY_STRESS = 4
  integer(c_int), parameter, public :: DGE_QUANTITY_ROTATION = 5

  ! dge_log_level
  integer(c_int), parameter, public :: DGE_LOG_INFO = 0
  integer(c_int), parameter, public :: DGE_LOG_WARNING = 1

  ! dge_positions
  integer(c_int), parameter, public :: DGE_POSITIONS_DETECT = 0
  integer(c_int), parameter, public :: DGE_POSITIONS_METRES = 1

  ! dge_grid_axis
  integer(c_int), parameter, public :: DGE_GRID_X = 0
  integer(c_int), parameter, public :: DGE_GRID_Y = 1
  integer(c_int), parameter, public :: DGE_GRID_Z = 2
  integer(c_int), parameter, public :: DGE_GRID_DEPTH = 3
  integer(c_int), parameter, public :: DGE_GRID_LONGITUDE = 4
  integer(c_int), parameter, public :: DGE_GRID_LATITUDE = 5

  ! dge_property
  integer(c_int), parameter, public :: DGE_PROPERTY_RHO = 1
  integer(c_int), parameter, public :: DGE_PROPERTY_VP = 2
  integer(c_int), parameter, public :: DGE_PROPERTY_VS = 4
  integer(c_int), parameter, public :: DGE_PROPERTY_LAMBDA = 8
  integer(c_int), parameter, public :: DGE_PROPERTY_MU = 16
  integer(c_int), parameter, public :: DGE_PROPERTY_YOUNG = 32
  integer(c_int), parameter, public :: DGE_PROPERTY_POISSON = 64
  integer(c_int), parameter, public :: DGE_PROPERTY_STIFFNESS = 128
  integer(c_int), parameter, public :: DGE_PROPERTY_ZETA = 256
  integer(c_int), parameter, public :: DGE_PROPERTY_Q = 512
  integer(c_int), parameter, public :: DGE_PROPERTY_QP = 1024
  integer(c_int), parameter, public :: DGE_PROPERTY_QS = 2048
  integer(c_int), parameter, public :: DGE_PROPERTY_QKAPPA = 4096
  integer(c_int), parameter, public :: DGE_PROPERTY_QMU = 8192

  ! dge_shape
  integer(c_int), parameter, public :: DGE_SHAPE_TRIANGLE = 0
  integer(c_int), parameter, public :: DGE_SHAPE_QUADRILATERAL = 1
  integer(c_int), parameter, public :: DGE_SHAPE_TETRAHEDRON = 2
  integer(c_int), parameter, public :: DGE_SHAPE_HEXAHEDRON = 3
  integer(c_int), parameter, public :: DGE_SHAPE_PRISM = 4
  integer(c_int), parameter, public :: DGE_SHAPE_PYRAMID = 5
  integer(c_int), parameter, public :: DGE_SHAPE_POLYGON = 6
  integer(c_int), parameter, public :: DGE_SHAPE_POLYHEDRON = 7

  ! dge_box_cells
  integer(c_int), parameter, public :: DGE_BOX_TENSOR = 0
  integer(c_int), parameter, public :: DGE_BOX_SIMPLEX = 1

  ! dge_tiling
  integer(c_int), parameter, public :: DGE_TILING_TRIANGLES = 0
  integer(c_int), parameter, public :: DGE_TILING_SQUARES = 1
  integer(c_int), parameter, public :: DGE_TILING_HEXAGONS = 2
  integer(c_int), parameter, public :: DGE_TILING_TETRAHEDRA = 3
  integer(c_int), parameter, public :: DGE_TILING_CUBES = 4

  ! dge_axis
  integer(c_int), parameter, public :: DGE_AXIS_X = 1
  integer(c_int), parameter, public :: DGE_AXIS_Y = 2
  integer(c_int), parameter, public :: DGE_AXIS_Z = 4

  ! dge_group_kind
  integer(c_int), parameter, public :: DGE_GROUP_REGION = 0
  integer(c_int), parameter, public :: DGE_GROUP_BOUNDARY = 1

  ! dge_component
  integer(c_int), parameter, public :: DGE_COMPONENT_X = 1
  integer(c_int), parameter, public :: DGE_COMPONENT_Y = 2
  integer(c_int), parameter, public :: DGE_COMPONENT_Z = 4
  integer(c_int), parameter, public :: DGE_COMPONENT_ALL = 7

  ! dge_interpolation
  integer(c_int), parameter, public :: DGE_INTERPOLATION_LINEAR = 0
  integer(c_int), parameter, public :: DGE_INTERPOLATION_CUBIC = 1

  ! dge_term
  integer(c_int), parameter, public :: DGE_TERM_MASS = 0
  integer(c_int), parameter, public :: DGE_TERM_DAMPING = 1
  integer(c_int), parameter, public :: DGE_TERM_STIFFNESS = 2
  integer(c_int), parameter, public :: DGE_TERM_ELASTIC = 3

  ! dge_flux
  integer(c_int), parameter, public :: DGE_FLUX_SIP = 0
  integer(c_int), parameter, public :: DGE_FLUX_NIP = 1
  integer(c_int), parameter, public :: DGE_FLUX_IIP = 2
  integer(c_int), parameter, public :: DGE_FLUX_LDG = 3
  integer(c_int), parameter, public :: DGE_FLUX_FDG = 4
  integer(c_int), parameter, public :: DGE_FLUX_ALT = 5

  ! dge_penalty
  integer(c_int), parameter, public :: DGE_PENALTY_AUTO = 0
  integer(c_int), parameter, public :: DGE_PENALTY_STABILITY = 1
  integer(c_int), parameter, public :: DGE_PENALTY_POLYTOPIC = 2
  integer(c_int), parameter, public :: DGE_PENALTY_SPACE_TIME = 3
  integer(c_int), parameter, public :: DGE_PENALTY_A_POSTERIORI = 4
  integer(c_int), parameter, public :: DGE_PENALTY_TIME_HARMONIC = 5

  ! dge_family
  integer(c_int), parameter, public :: DGE_FAMILY_AUTO = 0
  integer(c_int), parameter, public :: DGE_FAMILY_SPECTRAL = 1
  integer(c_int), parameter, public :: DGE_FAMILY_MODAL = 2
  integer(c_int), parameter, public :: DGE_FAMILY_MIXED = 3

  ! dge_continuity
  integer(c_int), parameter, public :: DGE_CONTINUITY_MESH = 0
  integer(c_int), parameter, public :: DGE_CONTINUITY_REGION = 1
  integer(c_int), parameter, public :: DGE_CONTINUITY_CELL = 2

  ! dge_scheme
  integer(c_int), parameter, public :: DGE_SCHEME_LEAPFROG = 0
  integer(c_int), parameter, public :: DGE_SCHEME_LEAPFROG4 = 1
  integer(c_int), parameter, public :: DGE_SCHEME_NEWMARK = 2
  integer(c_int), parameter, public :: DGE_SCHEME_BACKWARD_EULER = 3
  integer(c_int), parameter, public :: DGE_SCHEME_DG = 4
  integer(c_int), parameter, public :: DGE_SCHEME_AUTO = 5
  integer(c_int), parameter, public :: DGE_SCHEME_LEAPFROG_LOCAL = 6

  ! dge_precision
  integer(c_int), parameter, public :: DGE_PRECISION_DOUBLE = 0
  integer(c_int), parameter, public :: DGE_PRECISION_SINGLE = 1

  ! dge_part
  integer(c_int), parameter, public :: DGE_PART_REAL = 0
  integer(c_int), parameter, public :: DGE_PART_IMAGINARY = 1

  ! dge_linear_solver
  integer(c_int), parameter, public :: DGE_LINEAR_SOLVER_AUTO = 0
  integer(c_int), parameter, public :: DGE_LINEAR_SOLVER_DIRECT = 1
  integer(c_int), parameter, public :: DGE_LINEAR_SOLVER_ITERATIVE = 2

  ! dge_outcome
  integer(c_int), parameter, public :: DGE_OUTCOME_UNFINISHED = 0
  integer(c_int), parameter, public :: DGE_OUTCOME_MET = 1
  integer(c_int), parameter, public :: DGE_OUTCOME_LIMITED = 2

  ! dge_indicator
  integer(c_int), parameter, public :: DGE_INDICATOR_ENERGY = 0
  integer(c_int), parameter, public :: DGE_INDICATOR_DUALITY = 1
  integer(c_int), parameter, public :: DGE_INDICATOR_UNSCALED_ENERGY = 2
  integer(c_int), parameter, public :: DGE_INDICATOR_UNSCALED_DUALITY = 3

  ! dge_estimate
  integer(c_int), parameter, public :: DGE_ESTIMATE_PRESENT = 0
  integer(c_int), parameter, public :: DGE_ESTIMATE_NORM = 1
  integer(c_int), parameter, public :: DGE_ESTIMATE_SEMI_DISCRETE = 2
  integer(c_int), parameter, public :: DGE_ESTIMATE_FULLY_DISCRETE = 3
  integer(c_int), parameter, public :: DGE_ESTIMATE_SPACE = 4
  integer(c_int), parameter, public :: DGE_ESTIMATE_SPACE_START = 5
  integer(c_int), parameter, public :: DGE_ESTIMATE_SPACE_PEAK = 6
  integer(c_int), parameter, public :: DGE_ESTIMATE_SPACE_DRIFT = 7
  integer(c_int), parameter, public :: DGE_ESTIMATE_INITIAL = 8
  integer(c_int), parameter, public :: DGE_ESTIMATE_MESH_CHANGE = 9
  integer(c_int), parameter, public :: DGE_ESTIMATE_EVOLUTION = 10
  integer(c_int), parameter, public :: DGE_ESTIMATE_OSCILLATION = 11
  integer(c_int), parameter, public :: DGE_ESTIMATE_RECONSTRUCTION = 12

  type, bind(c), public :: dge_context
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_text
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_projection
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_grid
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_mesh
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_ground
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_material
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_signal
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_forcing
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_earthquake
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_stations
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_model
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_space
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_field
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_probe
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_form
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_matrix
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_solver
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_dispersion
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_integrator
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_recorder
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_gradient
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_checkpoint
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_coupler
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_snapshot
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_surface
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_sac_header
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_estimator
    type(c_ptr) :: ptr = c_null_ptr
  end type

  type, bind(c), public :: dge_adapter
    type(c_ptr) :: ptr = c_null_ptr
  end type

  abstract interface
    function dge_function(user, count, points, normals, time, values) result(answer) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      real(c_double), intent(in), optional :: normals(*)
      real(c_double), value :: time
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: answer
    end function
    subroutine dge_log_function(user, level, message) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int), value :: level
      character(kind=c_char), intent(in) :: message(*)
    end subroutine
    function dge_progress_function(user, stage, fraction) result(answer) bind(c)
      import
      type(c_ptr), value :: user
      character(kind=c_char), intent(in) :: stage(*)
      real(c_double), value :: fraction
      integer(c_int) :: answer
    end function
    function dge_projection_function(user, count, pairs) result(answer) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int64_t), value :: count
      real(c_double), intent(inout) :: pairs(*)
      integer(c_int) :: answer
    end function
    function dge_time_function(user, time, value) result(answer) bind(c)
      import
      type(c_ptr), value :: user
      real(c_double), value :: time
      real(c_double), intent(inout) :: value
      integer(c_int) :: answer
    end function
  end interface

  ! Only a program that calls these needs the add-on that has them.
  interface
    function dge_context_create_mpi_fortran(communicator, context) result(answer) bind(c)
      import
      integer(c_int), value :: communicator
      type(dge_context), intent(out) :: context
      integer(c_int) :: answer
    end function
    function dge_geo_attach(context) result(answer) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int) :: answer
    end function
  end interface

contains

  ! The text of a C string, such as a callback receives.
  function dge_string(characters) result(text)
    character(kind=c_char), intent(in) :: characters(*)
    character(:), allocatable :: text
    integer :: length
    length = 0
    do while (characters(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate(character(length) :: text)
    text = transfer(characters(:length), text)
  end function

  function string_at(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer, contiguous :: characters(:)
    text = ''
    if (.not. c_associated(address)) return
    call c_f_pointer(address, characters, [huge(0)])
    text = dge_string(characters)
  end function

  function dge_version() result(answer)
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c() result(answer) bind(c, name='dge_version')
        import
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c()
    answer = string_at(address)
  end function

  function dge_status_text(status) result(answer)
    integer(c_int), value :: status
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c(status) result(answer) bind(c, name='dge_status_text')
        import
        integer(c_int), value :: status
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(status)
    answer = string_at(address)
  end function

  function dge_quantity_name(quantity) result(answer)
    integer(c_int), value :: quantity
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c(quantity) result(answer) bind(c, name='dge_quantity_name')
        import
        integer(c_int), value :: quantity
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(quantity)
    answer = string_at(address)
  end function

  function dge_quantity_size(quantity, dimension) result(answer)
    integer(c_int), value :: quantity
    integer(c_int), value :: dimension
    integer(c_int) :: answer
    interface
      function in_c(quantity, dimension) result(answer) bind(c, name='dge_quantity_size')
        import
        integer(c_int), value :: quantity
        integer(c_int), value :: dimension
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(quantity, dimension)
  end function

  function dge_context_create(context) result(answer)
    type(dge_context), intent(out) :: context
    integer(c_int) :: answer
    interface
      function in_c(context) result(answer) bind(c, name='dge_context_create')
        import
        type(dge_context), intent(out) :: context
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context)
  end function

  subroutine dge_context_destroy(context)
    type(dge_context), intent(inout) :: context
    interface
      subroutine in_c(context) bind(c, name='dge_context_destroy')
        import
        type(c_ptr), value :: context
      end subroutine
    end interface
    call in_c(context%ptr)
    context%ptr = c_null_ptr
  end subroutine

  function dge_context_error(context) result(answer)
    type(dge_context), intent(in) :: context
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c(context) result(answer) bind(c, name='dge_context_error')
        import
        type(c_ptr), value :: context
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(context%ptr)
    answer = string_at(address)
  end function

  function dge_context_set_thread_count(context, threads) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: threads
    integer(c_int) :: answer
    interface
      function in_c(context, threads) result(answer) bind(c, name='dge_context_set_thread_count')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: threads
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, threads)
  end function

  function dge_context_thread_count(context) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int) :: answer
    interface
      function in_c(context) result(answer) bind(c, name='dge_context_thread_count')
        import
        type(c_ptr), value :: context
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr)
  end function

  function dge_context_set_log(context, log, user) result(answer)
    type(dge_context), intent(in) :: context
    procedure(dge_log_function), optional :: log
    type(c_ptr), intent(in), optional :: user
    integer(c_int) :: answer
    type(c_funptr) :: log_
    type(c_ptr) :: user_
    interface
      function in_c(context, log, user) result(answer) bind(c, name='dge_context_set_log')
        import
        type(c_ptr), value :: context
        type(c_funptr), value :: log
        type(c_ptr), value :: user
        integer(c_int) :: answer
      end function
    end interface
    log_ = c_null_funptr
    if (present(log)) log_ = c_funloc(log)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(context%ptr, log_, user_)
  end function

  function dge_context_set_progress(context, progress, user) result(answer)
    type(dge_context), intent(in) :: context
    procedure(dge_progress_function), optional :: progress
    type(c_ptr), intent(in), optional :: user
    integer(c_int) :: answer
    type(c_funptr) :: progress_
    type(c_ptr) :: user_
    interface
      function in_c(context, progress, user) result(answer) bind(c, &
          name='dge_context_set_progress')
        import
        type(c_ptr), value :: context
        type(c_funptr), value :: progress
        type(c_ptr), value :: user
        integer(c_int) :: answer
      end function
    end interface
    progress_ = c_null_funptr
    if (present(progress)) progress_ = c_funloc(progress)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(context%ptr, progress_, user_)
  end function

  function dge_context_peak_bytes(context) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int64_t) :: answer
    interface
      function in_c(context) result(answer) bind(c, name='dge_context_peak_bytes')
        import
        type(c_ptr), value :: context
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(context%ptr)
  end function

  function dge_context_rank(context) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int) :: answer
    interface
      function in_c(context) result(answer) bind(c, name='dge_context_rank')
        import
        type(c_ptr), value :: context
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr)
  end function

  function dge_context_rank_count(context) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int) :: answer
    interface
      function in_c(context) result(answer) bind(c, name='dge_context_rank_count')
        import
        type(c_ptr), value :: context
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr)
  end function

  function dge_context_agree_on_status(context, status, message) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: status
    character(*), intent(in), optional :: message
    integer(c_int) :: answer
    character(:), allocatable :: message_
    interface
      function in_c(context, status, message) result(answer) bind(c, &
          name='dge_context_agree_on_status')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: status
        character(kind=c_char), intent(in), optional :: message(*)
        integer(c_int) :: answer
      end function
    end interface
    if (present(message)) message_ = trim(message) // c_null_char
    answer = in_c(context%ptr, status, message_)
  end function

  function dge_context_agree_on_maximum(context, value) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), intent(inout) :: value
    integer(c_int) :: answer
    interface
      function in_c(context, value) result(answer) bind(c, name='dge_context_agree_on_maximum')
        import
        type(c_ptr), value :: context
        real(c_double), intent(inout) :: value
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, value)
  end function

  function dge_context_agree_on_sums(context, count, values) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(context, count, values) result(answer) bind(c, &
          name='dge_context_agree_on_sums')
        import
        type(c_ptr), value :: context
        integer(c_int64_t), value :: count
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, count, values)
  end function

  function dge_projection_create(context, forward, inverse, user, projection) result(answer)
    type(dge_context), intent(in) :: context
    procedure(dge_projection_function) :: forward
    procedure(dge_projection_function) :: inverse
    type(c_ptr), intent(in), optional :: user
    type(dge_projection), intent(out) :: projection
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(context, forward, inverse, user, projection) result(answer) bind(c, &
          name='dge_projection_create')
        import
        type(c_ptr), value :: context
        type(c_funptr), value :: forward
        type(c_funptr), value :: inverse
        type(c_ptr), value :: user
        type(dge_projection), intent(out) :: projection
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(context%ptr, c_funloc(forward), c_funloc(inverse), user_, projection)
  end function

  function dge_projection_create_crs(context, crs, projection) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: crs
    type(dge_projection), intent(out) :: projection
    integer(c_int) :: answer
    interface
      function in_c(context, crs, projection) result(answer) bind(c, &
          name='dge_projection_create_crs')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: crs(*)
        type(dge_projection), intent(out) :: projection
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(crs) // c_null_char, projection)
  end function

  subroutine dge_projection_destroy(projection)
    type(dge_projection), intent(inout) :: projection
    interface
      subroutine in_c(projection) bind(c, name='dge_projection_destroy')
        import
        type(c_ptr), value :: projection
      end subroutine
    end interface
    call in_c(projection%ptr)
    projection%ptr = c_null_ptr
  end subroutine

  function dge_projection_find_places(projection, count, degrees, places) result(answer)
    type(dge_projection), intent(in) :: projection
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: degrees(*)
    real(c_double), intent(inout) :: places(*)
    integer(c_int) :: answer
    interface
      function in_c(projection, count, degrees, places) result(answer) bind(c, &
          name='dge_projection_find_places')
        import
        type(c_ptr), value :: projection
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: degrees(*)
        real(c_double), intent(inout) :: places(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(projection%ptr, count, degrees, places)
  end function

  function dge_projection_find_degrees(projection, count, places, degrees) result(answer)
    type(dge_projection), intent(in) :: projection
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: places(*)
    real(c_double), intent(inout) :: degrees(*)
    integer(c_int) :: answer
    interface
      function in_c(projection, count, places, degrees) result(answer) bind(c, &
          name='dge_projection_find_degrees')
        import
        type(c_ptr), value :: projection
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: places(*)
        real(c_double), intent(inout) :: degrees(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(projection%ptr, count, places, degrees)
  end function

  function dge_projection_find_convergence(projection, count, places, angles) result(answer)
    type(dge_projection), intent(in) :: projection
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: places(*)
    real(c_double), intent(inout) :: angles(*)
    integer(c_int) :: answer
    interface
      function in_c(projection, count, places, angles) result(answer) bind(c, &
          name='dge_projection_find_convergence')
        import
        type(c_ptr), value :: projection
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: places(*)
        real(c_double), intent(inout) :: angles(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(projection%ptr, count, places, angles)
  end function

  function dge_projection_find_distortion(projection, count, places, distortions) result(answer)
    type(dge_projection), intent(in) :: projection
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: places(*)
    real(c_double), intent(inout) :: distortions(*)
    integer(c_int) :: answer
    interface
      function in_c(projection, count, places, distortions) result(answer) bind(c, &
          name='dge_projection_find_distortion')
        import
        type(c_ptr), value :: projection
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: places(*)
        real(c_double), intent(inout) :: distortions(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(projection%ptr, count, places, distortions)
  end function

  function dge_text_open(context, path, text) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    type(dge_text), intent(out) :: text
    integer(c_int) :: answer
    interface
      function in_c(context, path, text) result(answer) bind(c, name='dge_text_open')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        type(dge_text), intent(out) :: text
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(path) // c_null_char, text)
  end function

  subroutine dge_text_destroy(text)
    type(dge_text), intent(inout) :: text
    interface
      subroutine in_c(text) bind(c, name='dge_text_destroy')
        import
        type(c_ptr), value :: text
      end subroutine
    end interface
    call in_c(text%ptr)
    text%ptr = c_null_ptr
  end subroutine

  function dge_text_read_line(text, line) result(answer)
    type(dge_text), intent(in) :: text
    character(:), allocatable, intent(out) :: line
    integer(c_int) :: answer
    type(c_ptr) :: line_
    interface
      function in_c(text, line) result(answer) bind(c, name='dge_text_read_line')
        import
        type(c_ptr), value :: text
        type(c_ptr), intent(inout) :: line
        integer(c_int) :: answer
      end function
    end interface
    line_ = c_null_ptr
    answer = in_c(text%ptr, line_)
    line = string_at(line_)
  end function

  function dge_text_to_real(word, value) result(answer)
    character(*), intent(in) :: word
    real(c_double), intent(inout) :: value
    integer(c_int) :: answer
    interface
      function in_c(word, value) result(answer) bind(c, name='dge_text_to_real')
        import
        character(kind=c_char), intent(in) :: word(*)
        real(c_double), intent(inout) :: value
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(trim(word) // c_null_char, value)
  end function

  function dge_earthquake_read_cmt(context, path, positions, earthquake) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    integer(c_int), value :: positions
    type(dge_earthquake), intent(out) :: earthquake
    integer(c_int) :: answer
    interface
      function in_c(context, path, positions, earthquake) result(answer) bind(c, &
          name='dge_earthquake_read_cmt')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int), value :: positions
        type(dge_earthquake), intent(out) :: earthquake
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(path) // c_null_char, positions, earthquake)
  end function

  function dge_earthquake_read_srf(context, path, positions, earthquake) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    integer(c_int), value :: positions
    type(dge_earthquake), intent(out) :: earthquake
    integer(c_int) :: answer
    interface
      function in_c(context, path, positions, earthquake) result(answer) bind(c, &
          name='dge_earthquake_read_srf')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int), value :: positions
        type(dge_earthquake), intent(out) :: earthquake
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(path) // c_null_char, positions, earthquake)
  end function

  function dge_earthquake_create(context, count, subfaults, tensors, starts, interval, offsets, &
          rates, earthquake) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: subfaults(*)
    real(c_double), intent(in) :: tensors(*)
    real(c_double), intent(in) :: starts(*)
    real(c_double), value :: interval
    integer(c_int64_t), intent(in) :: offsets(*)
    real(c_double), intent(in) :: rates(*)
    type(dge_earthquake), intent(out) :: earthquake
    integer(c_int) :: answer
    interface
      function in_c(context, count, subfaults, tensors, starts, interval, offsets, rates, &
          earthquake) result(answer) bind(c, name='dge_earthquake_create')
        import
        type(c_ptr), value :: context
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: subfaults(*)
        real(c_double), intent(in) :: tensors(*)
        real(c_double), intent(in) :: starts(*)
        real(c_double), value :: interval
        integer(c_int64_t), intent(in) :: offsets(*)
        real(c_double), intent(in) :: rates(*)
        type(dge_earthquake), intent(out) :: earthquake
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, count, subfaults, tensors, starts, interval, offsets, rates, &
          earthquake)
  end function

  function dge_earthquake_smooth(earthquake, width, smoothed) result(answer)
    type(dge_earthquake), intent(in) :: earthquake
    real(c_double), value :: width
    type(dge_earthquake), intent(out) :: smoothed
    integer(c_int) :: answer
    interface
      function in_c(earthquake, width, smoothed) result(answer) bind(c, &
          name='dge_earthquake_smooth')
        import
        type(c_ptr), value :: earthquake
        real(c_double), value :: width
        type(dge_earthquake), intent(out) :: smoothed
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(earthquake%ptr, width, smoothed)
  end function

  subroutine dge_earthquake_destroy(earthquake)
    type(dge_earthquake), intent(inout) :: earthquake
    interface
      subroutine in_c(earthquake) bind(c, name='dge_earthquake_destroy')
        import
        type(c_ptr), value :: earthquake
      end subroutine
    end interface
    call in_c(earthquake%ptr)
    earthquake%ptr = c_null_ptr
  end subroutine

  function dge_earthquake_get_span(earthquake, start, end) result(answer)
    type(dge_earthquake), intent(in) :: earthquake
    real(c_double), intent(inout) :: start
    real(c_double), intent(inout) :: end
    integer(c_int) :: answer
    interface
      function in_c(earthquake, start, end) result(answer) bind(c, name='dge_earthquake_get_span')
        import
        type(c_ptr), value :: earthquake
        real(c_double), intent(inout) :: start
        real(c_double), intent(inout) :: end
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(earthquake%ptr, start, end)
  end function

  function dge_earthquake_get_origin_time(earthquake, time) result(answer)
    type(dge_earthquake), intent(in) :: earthquake
    real(c_double), intent(inout) :: time
    integer(c_int) :: answer
    interface
      function in_c(earthquake, time) result(answer) bind(c, &
          name='dge_earthquake_get_origin_time')
        import
        type(c_ptr), value :: earthquake
        real(c_double), intent(inout) :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(earthquake%ptr, time)
  end function

  function dge_earthquake_find_hypocentre(earthquake, mesh, projection, point) result(answer)
    type(dge_earthquake), intent(in) :: earthquake
    type(dge_mesh), intent(in) :: mesh
    type(dge_projection), intent(in), optional :: projection
    real(c_double), intent(inout) :: point
    integer(c_int) :: answer
    type(c_ptr) :: projection_
    interface
      function in_c(earthquake, mesh, projection, point) result(answer) bind(c, &
          name='dge_earthquake_find_hypocentre')
        import
        type(c_ptr), value :: earthquake
        type(c_ptr), value :: mesh
        type(c_ptr), value :: projection
        real(c_double), intent(inout) :: point
        integer(c_int) :: answer
      end function
    end interface
    projection_ = c_null_ptr
    if (present(projection)) projection_ = projection%ptr
    answer = in_c(earthquake%ptr, mesh%ptr, projection_, point)
  end function

  function dge_model_add_earthquake(model, earthquake, projection, delay, moment) result(answer)
    type(dge_model), intent(in) :: model
    type(dge_earthquake), intent(in) :: earthquake
    type(dge_projection), intent(in), optional :: projection
    real(c_double), value :: delay
    real(c_double), intent(inout) :: moment
    integer(c_int) :: answer
    type(c_ptr) :: projection_
    interface
      function in_c(model, earthquake, projection, delay, moment) result(answer) bind(c, &
          name='dge_model_add_earthquake')
        import
        type(c_ptr), value :: model
        type(c_ptr), value :: earthquake
        type(c_ptr), value :: projection
        real(c_double), value :: delay
        real(c_double), intent(inout) :: moment
        integer(c_int) :: answer
      end function
    end interface
    projection_ = c_null_ptr
    if (present(projection)) projection_ = projection%ptr
    answer = in_c(model%ptr, earthquake%ptr, projection_, delay, moment)
  end function

  function dge_model_trim_earthquakes(model, form, kept) result(answer)
    type(dge_model), intent(in) :: model
    type(dge_form), intent(in) :: form
    integer(c_int64_t), intent(inout) :: kept
    integer(c_int) :: answer
    interface
      function in_c(model, form, kept) result(answer) bind(c, name='dge_model_trim_earthquakes')
        import
        type(c_ptr), value :: model
        type(c_ptr), value :: form
        integer(c_int64_t), intent(inout) :: kept
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, form%ptr, kept)
  end function

  function dge_model_add_double_couple(model, point, strike, dip, rake, moment, signal) &
          result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), intent(in) :: point(*)
    real(c_double), value :: strike
    real(c_double), value :: dip
    real(c_double), value :: rake
    real(c_double), value :: moment
    type(dge_signal), intent(in), optional :: signal
    integer(c_int) :: answer
    type(c_ptr) :: signal_
    interface
      function in_c(model, point, strike, dip, rake, moment, signal) result(answer) bind(c, &
          name='dge_model_add_double_couple')
        import
        type(c_ptr), value :: model
        real(c_double), intent(in) :: point(*)
        real(c_double), value :: strike
        real(c_double), value :: dip
        real(c_double), value :: rake
        real(c_double), value :: moment
        type(c_ptr), value :: signal
        integer(c_int) :: answer
      end function
    end interface
    signal_ = c_null_ptr
    if (present(signal)) signal_ = signal%ptr
    answer = in_c(model%ptr, point, strike, dip, rake, moment, signal_)
  end function

  function dge_magnitude_of_moment(moment) result(answer)
    real(c_double), value :: moment
    real(c_double) :: answer
    interface
      function in_c(moment) result(answer) bind(c, name='dge_magnitude_of_moment')
        import
        real(c_double), value :: moment
        real(c_double) :: answer
      end function
    end interface
    answer = in_c(moment)
  end function

  function dge_moment_of_magnitude(magnitude) result(answer)
    real(c_double), value :: magnitude
    real(c_double) :: answer
    interface
      function in_c(magnitude) result(answer) bind(c, name='dge_moment_of_magnitude')
        import
        real(c_double), value :: magnitude
        real(c_double) :: answer
      end function
    end interface
    answer = in_c(magnitude)
  end function

  function dge_forcing_create_constant(context, dimension, vector, signal, forcing) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    real(c_double), intent(in) :: vector(*)
    type(dge_signal), intent(in), optional :: signal
    type(dge_forcing), intent(out) :: forcing
    integer(c_int) :: answer
    type(c_ptr) :: signal_
    interface
      function in_c(context, dimension, vector, signal, forcing) result(answer) bind(c, &
          name='dge_forcing_create_constant')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        real(c_double), intent(in) :: vector(*)
        type(c_ptr), value :: signal
        type(dge_forcing), intent(out) :: forcing
        integer(c_int) :: answer
      end function
    end interface
    signal_ = c_null_ptr
    if (present(signal)) signal_ = signal%ptr
    answer = in_c(context%ptr, dimension, vector, signal_, forcing)
  end function

  function dge_forcing_create_shape(context, shape, user, signal, forcing) result(answer)
    type(dge_context), intent(in) :: context
    procedure(dge_function) :: shape
    type(c_ptr), intent(in), optional :: user
    type(dge_signal), intent(in), optional :: signal
    type(dge_forcing), intent(out) :: forcing
    integer(c_int) :: answer
    type(c_ptr) :: user_
    type(c_ptr) :: signal_
    interface
      function in_c(context, shape, user, signal, forcing) result(answer) bind(c, &
          name='dge_forcing_create_shape')
        import
        type(c_ptr), value :: context
        type(c_funptr), value :: shape
        type(c_ptr), value :: user
        type(c_ptr), value :: signal
        type(dge_forcing), intent(out) :: forcing
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    signal_ = c_null_ptr
    if (present(signal)) signal_ = signal%ptr
    answer = in_c(context%ptr, c_funloc(shape), user_, signal_, forcing)
  end function

  function dge_forcing_create_function(context, function, user, signal, forcing) result(answer)
    type(dge_context), intent(in) :: context
    procedure(dge_function) :: function
    type(c_ptr), intent(in), optional :: user
    type(dge_signal), intent(in), optional :: signal
    type(dge_forcing), intent(out) :: forcing
    integer(c_int) :: answer
    type(c_ptr) :: user_
    type(c_ptr) :: signal_
    interface
      function in_c(context, function, user, signal, forcing) result(answer) bind(c, &
          name='dge_forcing_create_function')
        import
        type(c_ptr), value :: context
        type(c_funptr), value :: function
        type(c_ptr), value :: user
        type(c_ptr), value :: signal
        type(dge_forcing), intent(out) :: forcing
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    signal_ = c_null_ptr
    if (present(signal)) signal_ = signal%ptr
    answer = in_c(context%ptr, c_funloc(function), user_, signal_, forcing)
  end function

  subroutine dge_forcing_destroy(forcing)
    type(dge_forcing), intent(inout) :: forcing
    interface
      subroutine in_c(forcing) bind(c, name='dge_forcing_destroy')
        import
        type(c_ptr), value :: forcing
      end subroutine
    end interface
    call in_c(forcing%ptr)
    forcing%ptr = c_null_ptr
  end subroutine

  function dge_grid_create(context, dimension, axis_count, axes, counts, coordinates, projection, &
          grid) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    integer(c_int), value :: axis_count
    integer(c_int), intent(in) :: axes(*)
    integer(c_int64_t), intent(in) :: counts(*)
    real(c_double), intent(in) :: coordinates(*)
    type(dge_projection), intent(in), optional :: projection
    type(dge_grid), intent(out) :: grid
    integer(c_int) :: answer
    type(c_ptr) :: projection_
    interface
      function in_c(context, dimension, axis_count, axes, counts, coordinates, projection, grid) &
          result(answer) bind(c, name='dge_grid_create')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        integer(c_int), value :: axis_count
        integer(c_int), intent(in) :: axes(*)
        integer(c_int64_t), intent(in) :: counts(*)
        real(c_double), intent(in) :: coordinates(*)
        type(c_ptr), value :: projection
        type(dge_grid), intent(out) :: grid
        integer(c_int) :: answer
      end function
    end interface
    projection_ = c_null_ptr
    if (present(projection)) projection_ = projection%ptr
    answer = in_c(context%ptr, dimension, axis_count, axes, counts, coordinates, projection_, &
          grid)
  end function

  function dge_grid_add_variable(grid, name, values) result(answer)
    type(dge_grid), intent(in) :: grid
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(grid, name, values) result(answer) bind(c, name='dge_grid_add_variable')
        import
        type(c_ptr), value :: grid
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(in) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(grid%ptr, trim(name) // c_null_char, values)
  end function

  function dge_grid_read(context, path, dimension, low, high, projection, grid) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    integer(c_int), value :: dimension
    real(c_double), intent(in), optional :: low(*)
    real(c_double), intent(in), optional :: high(*)
    type(dge_projection), intent(in), optional :: projection
    type(dge_grid), intent(out) :: grid
    integer(c_int) :: answer
    type(c_ptr) :: projection_
    interface
      function in_c(context, path, dimension, low, high, projection, grid) result(answer) bind(c, &
          name='dge_grid_read')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int), value :: dimension
        real(c_double), intent(in), optional :: low(*)
        real(c_double), intent(in), optional :: high(*)
        type(c_ptr), value :: projection
        type(dge_grid), intent(out) :: grid
        integer(c_int) :: answer
      end function
    end interface
    projection_ = c_null_ptr
    if (present(projection)) projection_ = projection%ptr
    answer = in_c(context%ptr, trim(path) // c_null_char, dimension, low, high, projection_, grid)
  end function

  subroutine dge_grid_destroy(grid)
    type(dge_grid), intent(inout) :: grid
    interface
      subroutine in_c(grid) bind(c, name='dge_grid_destroy')
        import
        type(c_ptr), value :: grid
      end subroutine
    end interface
    call in_c(grid%ptr)
    grid%ptr = c_null_ptr
  end subroutine

  function dge_grid_set_extension(grid, distance) result(answer)
    type(dge_grid), intent(in) :: grid
    real(c_double), value :: distance
    integer(c_int) :: answer
    interface
      function in_c(grid, distance) result(answer) bind(c, name='dge_grid_set_extension')
        import
        type(c_ptr), value :: grid
        real(c_double), value :: distance
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(grid%ptr, distance)
  end function

  function dge_grid_variable_count(grid) result(answer)
    type(dge_grid), intent(in) :: grid
    integer(c_int) :: answer
    interface
      function in_c(grid) result(answer) bind(c, name='dge_grid_variable_count')
        import
        type(c_ptr), value :: grid
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(grid%ptr)
  end function

  function dge_grid_variable_name(grid, variable) result(answer)
    type(dge_grid), intent(in) :: grid
    integer(c_int), value :: variable
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c(grid, variable) result(answer) bind(c, name='dge_grid_variable_name')
        import
        type(c_ptr), value :: grid
        integer(c_int), value :: variable
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(grid%ptr, variable)
    answer = string_at(address)
  end function

  function dge_grid_has_axis(grid, axis) result(answer)
    type(dge_grid), intent(in) :: grid
    integer(c_int), value :: axis
    integer(c_int) :: answer
    interface
      function in_c(grid, axis) result(answer) bind(c, name='dge_grid_has_axis')
        import
        type(c_ptr), value :: grid
        integer(c_int), value :: axis
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(grid%ptr, axis)
  end function

  function dge_grid_evaluate(grid, variable_count, variables, count, points, depths, values) &
          result(answer)
    type(dge_grid), intent(in) :: grid
    integer(c_int), value :: variable_count
    integer(c_int), intent(in) :: variables(*)
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(in), optional :: depths(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(grid, variable_count, variables, count, points, depths, values) result(answer) &
          bind(c, name='dge_grid_evaluate')
        import
        type(c_ptr), value :: grid
        integer(c_int), value :: variable_count
        integer(c_int), intent(in) :: variables(*)
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: points(*)
        real(c_double), intent(in), optional :: depths(*)
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(grid%ptr, variable_count, variables, count, points, depths, values)
  end function

  function dge_grid_evaluate_surface(user, count, points, normals, time, values) result(answer)
    type(c_ptr), intent(in), optional :: user
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(in), optional :: normals(*)
    real(c_double), value :: time
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(user, count, points, normals, time, values) result(answer) bind(c, &
          name='dge_grid_evaluate_surface')
        import
        type(c_ptr), value :: user
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: points(*)
        real(c_double), intent(in), optional :: normals(*)
        real(c_double), value :: time
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(user_, count, points, normals, time, values)
  end function

  function dge_material_create_grid(grid, mesh, material) result(answer)
    type(dge_grid), intent(in) :: grid
    type(dge_mesh), intent(in), optional :: mesh
    type(dge_material), intent(out) :: material
    integer(c_int) :: answer
    type(c_ptr) :: mesh_
    interface
      function in_c(grid, mesh, material) result(answer) bind(c, name='dge_material_create_grid')
        import
        type(c_ptr), value :: grid
        type(c_ptr), value :: mesh
        type(dge_material), intent(out) :: material
        integer(c_int) :: answer
      end function
    end interface
    mesh_ = c_null_ptr
    if (present(mesh)) mesh_ = mesh%ptr
    answer = in_c(grid%ptr, mesh_, material)
  end function

  function dge_ground_create(context, dimension, from, to, bottom, ground) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    real(c_double), intent(in) :: from(*)
    real(c_double), intent(in) :: to(*)
    real(c_double), value :: bottom
    type(dge_ground), intent(out) :: ground
    integer(c_int) :: answer
    interface
      function in_c(context, dimension, from, to, bottom, ground) result(answer) bind(c, &
          name='dge_ground_create')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        real(c_double), intent(in) :: from(*)
        real(c_double), intent(in) :: to(*)
        real(c_double), value :: bottom
        type(dge_ground), intent(out) :: ground
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, dimension, from, to, bottom, ground)
  end function

  subroutine dge_ground_destroy(ground)
    type(dge_ground), intent(inout) :: ground
    interface
      subroutine in_c(ground) bind(c, name='dge_ground_destroy')
        import
        type(c_ptr), value :: ground
      end subroutine
    end interface
    call in_c(ground%ptr)
    ground%ptr = c_null_ptr
  end subroutine

  function dge_ground_set_surface(ground, height, function, user) result(answer)
    type(dge_ground), intent(in) :: ground
    real(c_double), value :: height
    procedure(dge_function), optional :: function
    type(c_ptr), intent(in), optional :: user
    integer(c_int) :: answer
    type(c_funptr) :: function_
    type(c_ptr) :: user_
    interface
      function in_c(ground, height, function, user) result(answer) bind(c, &
          name='dge_ground_set_surface')
        import
        type(c_ptr), value :: ground
        real(c_double), value :: height
        type(c_funptr), value :: function
        type(c_ptr), value :: user
        integer(c_int) :: answer
      end function
    end interface
    function_ = c_null_funptr
    if (present(function)) function_ = c_funloc(function)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(ground%ptr, height, function_, user_)
  end function

  function dge_ground_add_interface(ground, height, function, user) result(answer)
    type(dge_ground), intent(in) :: ground
    real(c_double), value :: height
    procedure(dge_function), optional :: function
    type(c_ptr), intent(in), optional :: user
    integer(c_int) :: answer
    type(c_funptr) :: function_
    type(c_ptr) :: user_
    interface
      function in_c(ground, height, function, user) result(answer) bind(c, &
          name='dge_ground_add_interface')
        import
        type(c_ptr), value :: ground
        real(c_double), value :: height
        type(c_funptr), value :: function
        type(c_ptr), value :: user
        integer(c_int) :: answer
      end function
    end interface
    function_ = c_null_funptr
    if (present(function)) function_ = c_funloc(function)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(ground%ptr, height, function_, user_)
  end function

  function dge_ground_set_material(ground, region, material) result(answer)
    type(dge_ground), intent(in) :: ground
    character(*), intent(in), optional :: region
    type(dge_material), intent(in) :: material
    integer(c_int) :: answer
    character(:), allocatable :: region_
    interface
      function in_c(ground, region, material) result(answer) bind(c, &
          name='dge_ground_set_material')
        import
        type(c_ptr), value :: ground
        character(kind=c_char), intent(in), optional :: region(*)
        type(c_ptr), value :: material
        integer(c_int) :: answer
      end function
    end interface
    if (present(region)) region_ = trim(region) // c_null_char
    answer = in_c(ground%ptr, region_, material%ptr)
  end function

  function dge_ground_set_resolution(ground, family, degree, points_per_wavelength) result(answer)
    type(dge_ground), intent(in) :: ground
    integer(c_int), value :: family
    integer(c_int), value :: degree
    real(c_double), value :: points_per_wavelength
    integer(c_int) :: answer
    interface
      function in_c(ground, family, degree, points_per_wavelength) result(answer) bind(c, &
          name='dge_ground_set_resolution')
        import
        type(c_ptr), value :: ground
        integer(c_int), value :: family
        integer(c_int), value :: degree
        real(c_double), value :: points_per_wavelength
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(ground%ptr, family, degree, points_per_wavelength)
  end function

  function dge_ground_set_pml(ground, boundary, thickness, cell_count) result(answer)
    type(dge_ground), intent(in) :: ground
    character(*), intent(in), optional :: boundary
    real(c_double), value :: thickness
    integer(c_int), value :: cell_count
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    interface
      function in_c(ground, boundary, thickness, cell_count) result(answer) bind(c, &
          name='dge_ground_set_pml')
        import
        type(c_ptr), value :: ground
        character(kind=c_char), intent(in), optional :: boundary(*)
        real(c_double), value :: thickness
        integer(c_int), value :: cell_count
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    answer = in_c(ground%ptr, boundary_, thickness, cell_count)
  end function

  function dge_ground_evaluate_surface(ground, count, places, heights) result(answer)
    type(dge_ground), intent(in) :: ground
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: places(*)
    real(c_double), intent(inout) :: heights(*)
    integer(c_int) :: answer
    interface
      function in_c(ground, count, places, heights) result(answer) bind(c, &
          name='dge_ground_evaluate_surface')
        import
        type(c_ptr), value :: ground
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: places(*)
        real(c_double), intent(inout) :: heights(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(ground%ptr, count, places, heights)
  end function

  function dge_ground_create_mesh(ground, frequency, mesh) result(answer)
    type(dge_ground), intent(in) :: ground
    real(c_double), value :: frequency
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(ground, frequency, mesh) result(answer) bind(c, name='dge_ground_create_mesh')
        import
        type(c_ptr), value :: ground
        real(c_double), value :: frequency
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(ground%ptr, frequency, mesh)
  end function

  function dge_ground_create_distributed_mesh(ground, frequency, mesh) result(answer)
    type(dge_ground), intent(in) :: ground
    real(c_double), value :: frequency
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(ground, frequency, mesh) result(answer) bind(c, &
          name='dge_ground_create_distributed_mesh')
        import
        type(c_ptr), value :: ground
        real(c_double), value :: frequency
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(ground%ptr, frequency, mesh)
  end function

  function dge_material_create_speeds(context, rho, vp, vs, material) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: rho
    real(c_double), value :: vp
    real(c_double), value :: vs
    type(dge_material), intent(out) :: material
    integer(c_int) :: answer
    interface
      function in_c(context, rho, vp, vs, material) result(answer) bind(c, &
          name='dge_material_create_speeds')
        import
        type(c_ptr), value :: context
        real(c_double), value :: rho
        real(c_double), value :: vp
        real(c_double), value :: vs
        type(dge_material), intent(out) :: material
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, rho, vp, vs, material)
  end function

  function dge_material_create_lame(context, rho, lambda, mu, material) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: rho
    real(c_double), value :: lambda
    real(c_double), value :: mu
    type(dge_material), intent(out) :: material
    integer(c_int) :: answer
    interface
      function in_c(context, rho, lambda, mu, material) result(answer) bind(c, &
          name='dge_material_create_lame')
        import
        type(c_ptr), value :: context
        real(c_double), value :: rho
        real(c_double), value :: lambda
        real(c_double), value :: mu
        type(dge_material), intent(out) :: material
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, rho, lambda, mu, material)
  end function

  function dge_material_create_young(context, rho, young, poisson, material) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: rho
    real(c_double), value :: young
    real(c_double), value :: poisson
    type(dge_material), intent(out) :: material
    integer(c_int) :: answer
    interface
      function in_c(context, rho, young, poisson, material) result(answer) bind(c, &
          name='dge_material_create_young')
        import
        type(c_ptr), value :: context
        real(c_double), value :: rho
        real(c_double), value :: young
        real(c_double), value :: poisson
        type(dge_material), intent(out) :: material
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, rho, young, poisson, material)
  end function

  function dge_material_create_anisotropic(context, rho, dimension, stiffness, material) &
          result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: rho
    integer(c_int), value :: dimension
    real(c_double), intent(in) :: stiffness(*)
    type(dge_material), intent(out) :: material
    integer(c_int) :: answer
    interface
      function in_c(context, rho, dimension, stiffness, material) result(answer) bind(c, &
          name='dge_material_create_anisotropic')
        import
        type(c_ptr), value :: context
        real(c_double), value :: rho
        integer(c_int), value :: dimension
        real(c_double), intent(in) :: stiffness(*)
        type(dge_material), intent(out) :: material
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, rho, dimension, stiffness, material)
  end function

  function dge_material_create_function(context, dimension, properties, function, user, material) &
          result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    integer(c_int), value :: properties
    procedure(dge_function) :: function
    type(c_ptr), intent(in), optional :: user
    type(dge_material), intent(out) :: material
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(context, dimension, properties, function, user, material) result(answer) &
          bind(c, name='dge_material_create_function')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        integer(c_int), value :: properties
        type(c_funptr), value :: function
        type(c_ptr), value :: user
        type(dge_material), intent(out) :: material
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(context%ptr, dimension, properties, c_funloc(function), user_, material)
  end function

  function dge_material_set_damping(material, zeta) result(answer)
    type(dge_material), intent(in) :: material
    real(c_double), value :: zeta
    integer(c_int) :: answer
    interface
      function in_c(material, zeta) result(answer) bind(c, name='dge_material_set_damping')
        import
        type(c_ptr), value :: material
        real(c_double), value :: zeta
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(material%ptr, zeta)
  end function

  function dge_material_set_q(material, q) result(answer)
    type(dge_material), intent(in) :: material
    real(c_double), value :: q
    integer(c_int) :: answer
    interface
      function in_c(material, q) result(answer) bind(c, name='dge_material_set_q')
        import
        type(c_ptr), value :: material
        real(c_double), value :: q
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(material%ptr, q)
  end function

  function dge_material_set_qp_qs(material, qp, qs) result(answer)
    type(dge_material), intent(in) :: material
    real(c_double), value :: qp
    real(c_double), value :: qs
    integer(c_int) :: answer
    interface
      function in_c(material, qp, qs) result(answer) bind(c, name='dge_material_set_qp_qs')
        import
        type(c_ptr), value :: material
        real(c_double), value :: qp
        real(c_double), value :: qs
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(material%ptr, qp, qs)
  end function

  function dge_material_set_qkappa_qmu(material, qkappa, qmu) result(answer)
    type(dge_material), intent(in) :: material
    real(c_double), value :: qkappa
    real(c_double), value :: qmu
    integer(c_int) :: answer
    interface
      function in_c(material, qkappa, qmu) result(answer) bind(c, &
          name='dge_material_set_qkappa_qmu')
        import
        type(c_ptr), value :: material
        real(c_double), value :: qkappa
        real(c_double), value :: qmu
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(material%ptr, qkappa, qmu)
  end function

  function dge_material_evaluate(material, dimension, properties, count, points, values) &
          result(answer)
    type(dge_material), intent(in) :: material
    integer(c_int), value :: dimension
    integer(c_int), value :: properties
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(material, dimension, properties, count, points, values) result(answer) bind(c, &
          name='dge_material_evaluate')
        import
        type(c_ptr), value :: material
        integer(c_int), value :: dimension
        integer(c_int), value :: properties
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: points(*)
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(material%ptr, dimension, properties, count, points, values)
  end function

  subroutine dge_material_destroy(material)
    type(dge_material), intent(inout) :: material
    interface
      subroutine in_c(material) bind(c, name='dge_material_destroy')
        import
        type(c_ptr), value :: material
      end subroutine
    end interface
    call in_c(material%ptr)
    material%ptr = c_null_ptr
  end subroutine

  function dge_mesh_create(context, dimension, node_count, coordinates, cell_count, shapes, &
          offsets, cell_nodes, mesh) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    integer(c_int64_t), value :: node_count
    real(c_double), intent(in) :: coordinates(*)
    integer(c_int64_t), value :: cell_count
    integer(c_int), intent(in) :: shapes(*)
    integer(c_int64_t), intent(in) :: offsets(*)
    integer(c_int64_t), intent(in) :: cell_nodes(*)
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(context, dimension, node_count, coordinates, cell_count, shapes, offsets, &
          cell_nodes, mesh) result(answer) bind(c, name='dge_mesh_create')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        integer(c_int64_t), value :: node_count
        real(c_double), intent(in) :: coordinates(*)
        integer(c_int64_t), value :: cell_count
        integer(c_int), intent(in) :: shapes(*)
        integer(c_int64_t), intent(in) :: offsets(*)
        integer(c_int64_t), intent(in) :: cell_nodes(*)
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, dimension, node_count, coordinates, cell_count, shapes, offsets, &
          cell_nodes, mesh)
  end function

  function dge_mesh_create_polyhedra(context, node_count, coordinates, cell_count, cell_offsets, &
          face_offsets, face_nodes, mesh) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int64_t), value :: node_count
    real(c_double), intent(in) :: coordinates(*)
    integer(c_int64_t), value :: cell_count
    integer(c_int64_t), intent(in) :: cell_offsets(*)
    integer(c_int64_t), intent(in) :: face_offsets(*)
    integer(c_int64_t), intent(in) :: face_nodes(*)
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(context, node_count, coordinates, cell_count, cell_offsets, face_offsets, &
          face_nodes, mesh) result(answer) bind(c, name='dge_mesh_create_polyhedra')
        import
        type(c_ptr), value :: context
        integer(c_int64_t), value :: node_count
        real(c_double), intent(in) :: coordinates(*)
        integer(c_int64_t), value :: cell_count
        integer(c_int64_t), intent(in) :: cell_offsets(*)
        integer(c_int64_t), intent(in) :: face_offsets(*)
        integer(c_int64_t), intent(in) :: face_nodes(*)
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, node_count, coordinates, cell_count, cell_offsets, face_offsets, &
          face_nodes, mesh)
  end function

  function dge_mesh_create_box(context, dimension, from, to, divisions, cells, mesh) &
          result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    real(c_double), intent(in) :: from(*)
    real(c_double), intent(in) :: to(*)
    integer(c_int64_t), intent(in) :: divisions(*)
    integer(c_int), value :: cells
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(context, dimension, from, to, divisions, cells, mesh) result(answer) bind(c, &
          name='dge_mesh_create_box')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        real(c_double), intent(in) :: from(*)
        real(c_double), intent(in) :: to(*)
        integer(c_int64_t), intent(in) :: divisions(*)
        integer(c_int), value :: cells
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, dimension, from, to, divisions, cells, mesh)
  end function

  function dge_mesh_create_voronoi(context, dimension, from, to, cell_count, seed, smoothing, &
          mesh) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    real(c_double), intent(in) :: from(*)
    real(c_double), intent(in) :: to(*)
    integer(c_int64_t), value :: cell_count
    integer(c_int64_t), value :: seed
    integer(c_int), value :: smoothing
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(context, dimension, from, to, cell_count, seed, smoothing, mesh) &
          result(answer) bind(c, name='dge_mesh_create_voronoi')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        real(c_double), intent(in) :: from(*)
        real(c_double), intent(in) :: to(*)
        integer(c_int64_t), value :: cell_count
        integer(c_int64_t), value :: seed
        integer(c_int), value :: smoothing
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, dimension, from, to, cell_count, seed, smoothing, mesh)
  end function

  function dge_mesh_create_tile(context, tiling, size, lattice, mesh) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: tiling
    real(c_double), value :: size
    real(c_double), intent(inout) :: lattice(*)
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(context, tiling, size, lattice, mesh) result(answer) bind(c, &
          name='dge_mesh_create_tile')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: tiling
        real(c_double), value :: size
        real(c_double), intent(inout) :: lattice(*)
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, tiling, size, lattice, mesh)
  end function

  function dge_mesh_read(context, path, mesh) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(context, path, mesh) result(answer) bind(c, name='dge_mesh_read')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(path) // c_null_char, mesh)
  end function

  function dge_mesh_write(mesh, path) result(answer)
    type(dge_mesh), intent(in) :: mesh
    character(*), intent(in) :: path
    integer(c_int) :: answer
    interface
      function in_c(mesh, path) result(answer) bind(c, name='dge_mesh_write')
        import
        type(c_ptr), value :: mesh
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, trim(path) // c_null_char)
  end function

  function dge_mesh_refine(mesh, times, refined) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: times
    type(dge_mesh), intent(out) :: refined
    integer(c_int) :: answer
    interface
      function in_c(mesh, times, refined) result(answer) bind(c, name='dge_mesh_refine')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: times
        type(dge_mesh), intent(out) :: refined
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, times, refined)
  end function

  function dge_mesh_split(mesh, split) result(answer)
    type(dge_mesh), intent(in) :: mesh
    type(dge_mesh), intent(out) :: split
    integer(c_int) :: answer
    interface
      function in_c(mesh, split) result(answer) bind(c, name='dge_mesh_split')
        import
        type(c_ptr), value :: mesh
        type(dge_mesh), intent(out) :: split
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, split)
  end function

  function dge_mesh_smooth(mesh, smoothed) result(answer)
    type(dge_mesh), intent(in) :: mesh
    type(dge_mesh), intent(out) :: smoothed
    integer(c_int) :: answer
    interface
      function in_c(mesh, smoothed) result(answer) bind(c, name='dge_mesh_smooth')
        import
        type(c_ptr), value :: mesh
        type(dge_mesh), intent(out) :: smoothed
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, smoothed)
  end function

  function dge_mesh_agglomerate(mesh, cell_count, agglomerated) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: cell_count
    type(dge_mesh), intent(out) :: agglomerated
    integer(c_int) :: answer
    interface
      function in_c(mesh, cell_count, agglomerated) result(answer) bind(c, &
          name='dge_mesh_agglomerate')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: cell_count
        type(dge_mesh), intent(out) :: agglomerated
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, cell_count, agglomerated)
  end function

  function dge_mesh_transform(mesh, map, user, transformed) result(answer)
    type(dge_mesh), intent(in) :: mesh
    procedure(dge_function) :: map
    type(c_ptr), intent(in), optional :: user
    type(dge_mesh), intent(out) :: transformed
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(mesh, map, user, transformed) result(answer) bind(c, &
          name='dge_mesh_transform')
        import
        type(c_ptr), value :: mesh
        type(c_funptr), value :: map
        type(c_ptr), value :: user
        type(dge_mesh), intent(out) :: transformed
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(mesh%ptr, c_funloc(map), user_, transformed)
  end function

  function dge_mesh_glue(mesh, tolerance, glued) result(answer)
    type(dge_mesh), intent(in) :: mesh
    real(c_double), value :: tolerance
    type(dge_mesh), intent(out) :: glued
    integer(c_int) :: answer
    interface
      function in_c(mesh, tolerance, glued) result(answer) bind(c, name='dge_mesh_glue')
        import
        type(c_ptr), value :: mesh
        real(c_double), value :: tolerance
        type(dge_mesh), intent(out) :: glued
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, tolerance, glued)
  end function

  function dge_mesh_tie(mesh, axes, tied) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: axes
    type(dge_mesh), intent(out) :: tied
    integer(c_int) :: answer
    interface
      function in_c(mesh, axes, tied) result(answer) bind(c, name='dge_mesh_tie')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: axes
        type(dge_mesh), intent(out) :: tied
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, axes, tied)
  end function

  function dge_mesh_adapt(mesh, marks, adapted) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int8_t), intent(in) :: marks(*)
    type(dge_mesh), intent(out) :: adapted
    integer(c_int) :: answer
    interface
      function in_c(mesh, marks, adapted) result(answer) bind(c, name='dge_mesh_adapt')
        import
        type(c_ptr), value :: mesh
        integer(c_int8_t), intent(in) :: marks(*)
        type(dge_mesh), intent(out) :: adapted
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, marks, adapted)
  end function

  function dge_mesh_create_distributed_box(context, dimension, from, to, divisions, cells, mesh) &
          result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    real(c_double), intent(in) :: from(*)
    real(c_double), intent(in) :: to(*)
    integer(c_int64_t), intent(in) :: divisions(*)
    integer(c_int), value :: cells
    type(dge_mesh), intent(out) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(context, dimension, from, to, divisions, cells, mesh) result(answer) bind(c, &
          name='dge_mesh_create_distributed_box')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        real(c_double), intent(in) :: from(*)
        real(c_double), intent(in) :: to(*)
        integer(c_int64_t), intent(in) :: divisions(*)
        integer(c_int), value :: cells
        type(dge_mesh), intent(out) :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, dimension, from, to, divisions, cells, mesh)
  end function

  function dge_mesh_distribute(context, whole, distributed) result(answer)
    type(dge_context), intent(in) :: context
    type(dge_mesh), intent(in), optional :: whole
    type(dge_mesh), intent(out) :: distributed
    integer(c_int) :: answer
    type(c_ptr) :: whole_
    interface
      function in_c(context, whole, distributed) result(answer) bind(c, &
          name='dge_mesh_distribute')
        import
        type(c_ptr), value :: context
        type(c_ptr), value :: whole
        type(dge_mesh), intent(out) :: distributed
        integer(c_int) :: answer
      end function
    end interface
    whole_ = c_null_ptr
    if (present(whole)) whole_ = whole%ptr
    answer = in_c(context%ptr, whole_, distributed)
  end function

  function dge_mesh_join_parts(part, cell_numbers, node_numbers, distributed) result(answer)
    type(dge_mesh), intent(in) :: part
    integer(c_int64_t), intent(in) :: cell_numbers(*)
    integer(c_int64_t), intent(in) :: node_numbers(*)
    type(dge_mesh), intent(out) :: distributed
    integer(c_int) :: answer
    interface
      function in_c(part, cell_numbers, node_numbers, distributed) result(answer) bind(c, &
          name='dge_mesh_join_parts')
        import
        type(c_ptr), value :: part
        integer(c_int64_t), intent(in) :: cell_numbers(*)
        integer(c_int64_t), intent(in) :: node_numbers(*)
        type(dge_mesh), intent(out) :: distributed
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(part%ptr, cell_numbers, node_numbers, distributed)
  end function

  subroutine dge_mesh_destroy(mesh)
    type(dge_mesh), intent(inout) :: mesh
    interface
      subroutine in_c(mesh) bind(c, name='dge_mesh_destroy')
        import
        type(c_ptr), value :: mesh
      end subroutine
    end interface
    call in_c(mesh%ptr)
    mesh%ptr = c_null_ptr
  end subroutine

  function dge_mesh_dimension(mesh) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int) :: answer
    interface
      function in_c(mesh) result(answer) bind(c, name='dge_mesh_dimension')
        import
        type(c_ptr), value :: mesh
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr)
  end function

  function dge_mesh_node_count(mesh) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t) :: answer
    interface
      function in_c(mesh) result(answer) bind(c, name='dge_mesh_node_count')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr)
  end function

  function dge_mesh_cell_count(mesh) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t) :: answer
    interface
      function in_c(mesh) result(answer) bind(c, name='dge_mesh_cell_count')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr)
  end function

  function dge_mesh_face_count(mesh) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t) :: answer
    interface
      function in_c(mesh) result(answer) bind(c, name='dge_mesh_face_count')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr)
  end function

  function dge_mesh_whole_cell_count(mesh) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t) :: answer
    interface
      function in_c(mesh) result(answer) bind(c, name='dge_mesh_whole_cell_count')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr)
  end function

  function dge_mesh_get_cell_origin(mesh, cell, number, own) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: cell
    integer(c_int64_t), intent(inout), optional :: number
    integer(c_int), intent(inout), optional :: own
    integer(c_int) :: answer
    interface
      function in_c(mesh, cell, number, own) result(answer) bind(c, &
          name='dge_mesh_get_cell_origin')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: cell
        integer(c_int64_t), intent(inout), optional :: number
        integer(c_int), intent(inout), optional :: own
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, cell, number, own)
  end function

  function dge_mesh_fill_rim(mesh, width, values) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: width
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, width, values) result(answer) bind(c, name='dge_mesh_fill_rim')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: width
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, width, values)
  end function

  function dge_mesh_get_bounds(mesh, low, high) result(answer)
    type(dge_mesh), intent(in) :: mesh
    real(c_double), intent(inout) :: low(*)
    real(c_double), intent(inout) :: high(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, low, high) result(answer) bind(c, name='dge_mesh_get_bounds')
        import
        type(c_ptr), value :: mesh
        real(c_double), intent(inout) :: low(*)
        real(c_double), intent(inout) :: high(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, low, high)
  end function

  function dge_mesh_get_coordinates(mesh, coordinates) result(answer)
    type(dge_mesh), intent(in) :: mesh
    real(c_double), intent(inout) :: coordinates(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, coordinates) result(answer) bind(c, name='dge_mesh_get_coordinates')
        import
        type(c_ptr), value :: mesh
        real(c_double), intent(inout) :: coordinates(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, coordinates)
  end function

  function dge_mesh_get_cell_nodes(mesh, cell, count, nodes) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: cell
    integer(c_int64_t), intent(inout) :: count
    integer(c_int64_t), pointer :: nodes(:)
    integer(c_int) :: answer
    type(c_ptr) :: address
    interface
      function in_c(mesh, cell, count, nodes) result(answer) bind(c, &
          name='dge_mesh_get_cell_nodes')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: cell
        integer(c_int64_t), intent(inout) :: count
        type(c_ptr), intent(inout) :: nodes
        integer(c_int) :: answer
      end function
    end interface
    address = c_null_ptr
    nullify(nodes)
    answer = in_c(mesh%ptr, cell, count, address)
    if (c_associated(address)) call c_f_pointer(address, nodes, [integer(c_int64_t) :: count])
  end function

  function dge_mesh_get_cell(mesh, cell, shape, centre, diameter) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: cell
    integer(c_int), intent(inout), optional :: shape
    real(c_double), intent(inout), optional :: centre(*)
    real(c_double), intent(inout), optional :: diameter
    integer(c_int) :: answer
    interface
      function in_c(mesh, cell, shape, centre, diameter) result(answer) bind(c, &
          name='dge_mesh_get_cell')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: cell
        integer(c_int), intent(inout), optional :: shape
        real(c_double), intent(inout), optional :: centre(*)
        real(c_double), intent(inout), optional :: diameter
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, cell, shape, centre, diameter)
  end function

  function dge_mesh_cell_label(mesh, cell) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: cell
    integer(c_int64_t) :: answer
    interface
      function in_c(mesh, cell) result(answer) bind(c, name='dge_mesh_cell_label')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: cell
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, cell)
  end function

  function dge_mesh_get_face(mesh, face, cells, centre, normal) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: face
    integer(c_int64_t), intent(inout), optional :: cells(*)
    real(c_double), intent(inout), optional :: centre(*)
    real(c_double), intent(inout), optional :: normal(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, face, cells, centre, normal) result(answer) bind(c, &
          name='dge_mesh_get_face')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: face
        integer(c_int64_t), intent(inout), optional :: cells(*)
        real(c_double), intent(inout), optional :: centre(*)
        real(c_double), intent(inout), optional :: normal(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, face, cells, centre, normal)
  end function

  function dge_mesh_find_face(mesh, node_count, nodes, face) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: node_count
    integer(c_int64_t), intent(in) :: nodes(*)
    integer(c_int64_t), intent(inout) :: face
    integer(c_int) :: answer
    interface
      function in_c(mesh, node_count, nodes, face) result(answer) bind(c, &
          name='dge_mesh_find_face')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: node_count
        integer(c_int64_t), intent(in) :: nodes(*)
        integer(c_int64_t), intent(inout) :: face
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, node_count, nodes, face)
  end function

  function dge_mesh_locate(mesh, count, points, cells) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    integer(c_int64_t), intent(inout) :: cells(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, count, points, cells) result(answer) bind(c, name='dge_mesh_locate')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: points(*)
        integer(c_int64_t), intent(inout) :: cells(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, count, points, cells)
  end function

  function dge_mesh_find_nearest(mesh, count, points, nearest_points, distances, allowances) &
          result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(inout) :: nearest_points(*)
    real(c_double), intent(inout) :: distances(*)
    real(c_double), intent(inout) :: allowances(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, count, points, nearest_points, distances, allowances) result(answer) &
          bind(c, name='dge_mesh_find_nearest')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: points(*)
        real(c_double), intent(inout) :: nearest_points(*)
        real(c_double), intent(inout) :: distances(*)
        real(c_double), intent(inout) :: allowances(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, count, points, nearest_points, distances, allowances)
  end function

  function dge_mesh_find_top(mesh, count, places, heights) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: places(*)
    real(c_double), intent(inout) :: heights(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, count, places, heights) result(answer) bind(c, name='dge_mesh_find_top')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: places(*)
        real(c_double), intent(inout) :: heights(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, count, places, heights)
  end function

  function dge_mesh_measure_depths(mesh, count, points, depths) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(inout) :: depths(*)
    integer(c_int) :: answer
    interface
      function in_c(mesh, count, points, depths) result(answer) bind(c, &
          name='dge_mesh_measure_depths')
        import
        type(c_ptr), value :: mesh
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: points(*)
        real(c_double), intent(inout) :: depths(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, count, points, depths)
  end function

  function dge_mesh_add_group(mesh, kind, name, tag, count, members) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: kind
    character(*), intent(in), optional :: name
    integer(c_int64_t), value :: tag
    integer(c_int64_t), value :: count
    integer(c_int64_t), intent(in) :: members(*)
    integer(c_int) :: answer
    character(:), allocatable :: name_
    interface
      function in_c(mesh, kind, name, tag, count, members) result(answer) bind(c, &
          name='dge_mesh_add_group')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: kind
        character(kind=c_char), intent(in), optional :: name(*)
        integer(c_int64_t), value :: tag
        integer(c_int64_t), value :: count
        integer(c_int64_t), intent(in) :: members(*)
        integer(c_int) :: answer
      end function
    end interface
    if (present(name)) name_ = trim(name) // c_null_char
    answer = in_c(mesh%ptr, kind, name_, tag, count, members)
  end function

  function dge_mesh_group_count(mesh, kind) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: kind
    integer(c_int64_t) :: answer
    interface
      function in_c(mesh, kind) result(answer) bind(c, name='dge_mesh_group_count')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: kind
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, kind)
  end function

  function dge_mesh_find_group(mesh, kind, name, index) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: kind
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: index
    integer(c_int) :: answer
    interface
      function in_c(mesh, kind, name, index) result(answer) bind(c, name='dge_mesh_find_group')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: kind
        character(kind=c_char), intent(in) :: name(*)
        integer(c_int64_t), intent(inout) :: index
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, kind, trim(name) // c_null_char, index)
  end function

  function dge_mesh_get_group(mesh, kind, index, name, tag, count, members) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: kind
    integer(c_int64_t), value :: index
    character(:), allocatable, intent(out), optional :: name
    integer(c_int64_t), intent(inout), optional :: tag
    integer(c_int64_t), intent(inout) :: count
    integer(c_int64_t), optional, pointer :: members(:)
    integer(c_int) :: answer
    type(c_ptr) :: name_
    type(c_ptr) :: address
    interface
      function in_c(mesh, kind, index, name, tag, count, members) result(answer) bind(c, &
          name='dge_mesh_get_group')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: kind
        integer(c_int64_t), value :: index
        type(c_ptr), intent(inout) :: name
        integer(c_int64_t), intent(inout), optional :: tag
        integer(c_int64_t), intent(inout) :: count
        type(c_ptr), intent(inout) :: members
        integer(c_int) :: answer
      end function
    end interface
    name_ = c_null_ptr
    address = c_null_ptr
    if (present(members)) nullify(members)
    answer = in_c(mesh%ptr, kind, index, name_, tag, count, address)
    if (present(name)) name = string_at(name_)
    if (present(members) .and. c_associated(address)) call c_f_pointer(address, members, &
          [integer(c_int64_t) :: count])
  end function

  function dge_model_create(mesh, model) result(answer)
    type(dge_mesh), intent(in) :: mesh
    type(dge_model), intent(out) :: model
    integer(c_int) :: answer
    interface
      function in_c(mesh, model) result(answer) bind(c, name='dge_model_create')
        import
        type(c_ptr), value :: mesh
        type(dge_model), intent(out) :: model
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, model)
  end function

  subroutine dge_model_destroy(model)
    type(dge_model), intent(inout) :: model
    interface
      subroutine in_c(model) bind(c, name='dge_model_destroy')
        import
        type(c_ptr), value :: model
      end subroutine
    end interface
    call in_c(model%ptr)
    model%ptr = c_null_ptr
  end subroutine

  function dge_model_create_shot(model, shot) result(answer)
    type(dge_model), intent(in) :: model
    type(dge_model), intent(out) :: shot
    integer(c_int) :: answer
    interface
      function in_c(model, shot) result(answer) bind(c, name='dge_model_create_shot')
        import
        type(c_ptr), value :: model
        type(dge_model), intent(out) :: shot
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, shot)
  end function

  function dge_model_set_material(model, region, material) result(answer)
    type(dge_model), intent(in) :: model
    character(*), intent(in), optional :: region
    type(dge_material), intent(in) :: material
    integer(c_int) :: answer
    character(:), allocatable :: region_
    interface
      function in_c(model, region, material) result(answer) bind(c, name='dge_model_set_material')
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in), optional :: region(*)
        type(c_ptr), value :: material
        integer(c_int) :: answer
      end function
    end interface
    if (present(region)) region_ = trim(region) // c_null_char
    answer = in_c(model%ptr, region_, material%ptr)
  end function

  function dge_model_set_cell_material(model, cell, material) result(answer)
    type(dge_model), intent(in) :: model
    integer(c_int64_t), value :: cell
    type(dge_material), intent(in) :: material
    integer(c_int) :: answer
    interface
      function in_c(model, cell, material) result(answer) bind(c, &
          name='dge_model_set_cell_material')
        import
        type(c_ptr), value :: model
        integer(c_int64_t), value :: cell
        type(c_ptr), value :: material
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, cell, material%ptr)
  end function

  function dge_model_set_cell_properties(model, properties, values) result(answer)
    type(dge_model), intent(in) :: model
    integer(c_int), value :: properties
    real(c_double), intent(in) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(model, properties, values) result(answer) bind(c, &
          name='dge_model_set_cell_properties')
        import
        type(c_ptr), value :: model
        integer(c_int), value :: properties
        real(c_double), intent(in) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, properties, values)
  end function

  function dge_model_evaluate_material(model, properties, count, cells, points, values) &
          result(answer)
    type(dge_model), intent(in) :: model
    integer(c_int), value :: properties
    integer(c_int64_t), value :: count
    integer(c_int64_t), intent(in) :: cells(*)
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(model, properties, count, cells, points, values) result(answer) bind(c, &
          name='dge_model_evaluate_material')
        import
        type(c_ptr), value :: model
        integer(c_int), value :: properties
        integer(c_int64_t), value :: count
        integer(c_int64_t), intent(in) :: cells(*)
        real(c_double), intent(in) :: points(*)
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, properties, count, cells, points, values)
  end function

  function dge_model_set_attenuation(model, frequency) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), value :: frequency
    integer(c_int) :: answer
    interface
      function in_c(model, frequency) result(answer) bind(c, name='dge_model_set_attenuation')
        import
        type(c_ptr), value :: model
        real(c_double), value :: frequency
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, frequency)
  end function

  function dge_model_set_attenuation_band(model, low, high) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), value :: low
    real(c_double), value :: high
    integer(c_int) :: answer
    interface
      function in_c(model, low, high) result(answer) bind(c, &
          name='dge_model_set_attenuation_band')
        import
        type(c_ptr), value :: model
        real(c_double), value :: low
        real(c_double), value :: high
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, low, high)
  end function

  function dge_model_set_mechanism_count(model, count) result(answer)
    type(dge_model), intent(in) :: model
    integer(c_int), value :: count
    integer(c_int) :: answer
    interface
      function in_c(model, count) result(answer) bind(c, name='dge_model_set_mechanism_count')
        import
        type(c_ptr), value :: model
        integer(c_int), value :: count
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, count)
  end function

  function dge_model_set_fixed(model, boundary, components, displacement) result(answer)
    type(dge_model), intent(in) :: model
    character(*), intent(in), optional :: boundary
    integer(c_int), value :: components
    type(dge_forcing), intent(in), optional :: displacement
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    type(c_ptr) :: displacement_
    interface
      function in_c(model, boundary, components, displacement) result(answer) bind(c, &
          name='dge_model_set_fixed')
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in), optional :: boundary(*)
        integer(c_int), value :: components
        type(c_ptr), value :: displacement
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    displacement_ = c_null_ptr
    if (present(displacement)) displacement_ = displacement%ptr
    answer = in_c(model%ptr, boundary_, components, displacement_)
  end function

  function dge_model_set_fixed_with_traction(model, boundary, components, displacement, traction) &
          result(answer)
    type(dge_model), intent(in) :: model
    character(*), intent(in), optional :: boundary
    integer(c_int), value :: components
    type(dge_forcing), intent(in), optional :: displacement
    type(dge_forcing), intent(in), optional :: traction
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    type(c_ptr) :: displacement_
    type(c_ptr) :: traction_
    interface
      function in_c(model, boundary, components, displacement, traction) result(answer) bind(c, &
          name='dge_model_set_fixed_with_traction')
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in), optional :: boundary(*)
        integer(c_int), value :: components
        type(c_ptr), value :: displacement
        type(c_ptr), value :: traction
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    displacement_ = c_null_ptr
    if (present(displacement)) displacement_ = displacement%ptr
    traction_ = c_null_ptr
    if (present(traction)) traction_ = traction%ptr
    answer = in_c(model%ptr, boundary_, components, displacement_, traction_)
  end function

  function dge_model_set_traction(model, boundary, traction) result(answer)
    type(dge_model), intent(in) :: model
    character(*), intent(in), optional :: boundary
    type(dge_forcing), intent(in), optional :: traction
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    type(c_ptr) :: traction_
    interface
      function in_c(model, boundary, traction) result(answer) bind(c, &
          name='dge_model_set_traction')
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in), optional :: boundary(*)
        type(c_ptr), value :: traction
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    traction_ = c_null_ptr
    if (present(traction)) traction_ = traction%ptr
    answer = in_c(model%ptr, boundary_, traction_)
  end function

  function dge_model_set_absorbing(model, boundary, incident) result(answer)
    type(dge_model), intent(in) :: model
    character(*), intent(in), optional :: boundary
    type(dge_forcing), intent(in), optional :: incident
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    type(c_ptr) :: incident_
    interface
      function in_c(model, boundary, incident) result(answer) bind(c, &
          name='dge_model_set_absorbing')
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in), optional :: boundary(*)
        type(c_ptr), value :: incident
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    incident_ = c_null_ptr
    if (present(incident)) incident_ = incident%ptr
    answer = in_c(model%ptr, boundary_, incident_)
  end function

  function dge_model_set_pml(model, boundary, thickness) result(answer)
    type(dge_model), intent(in) :: model
    character(*), intent(in), optional :: boundary
    real(c_double), value :: thickness
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    interface
      function in_c(model, boundary, thickness) result(answer) bind(c, name='dge_model_set_pml')
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in), optional :: boundary(*)
        real(c_double), value :: thickness
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    answer = in_c(model%ptr, boundary_, thickness)
  end function

  function dge_model_find_interior(model, low, high) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), intent(inout) :: low(*)
    real(c_double), intent(inout) :: high(*)
    integer(c_int) :: answer
    interface
      function in_c(model, low, high) result(answer) bind(c, name='dge_model_find_interior')
        import
        type(c_ptr), value :: model
        real(c_double), intent(inout) :: low(*)
        real(c_double), intent(inout) :: high(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, low, high)
  end function

  function dge_model_add_force(model, point, vector, signal) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), intent(in) :: point(*)
    real(c_double), intent(in) :: vector(*)
    type(dge_signal), intent(in), optional :: signal
    integer(c_int) :: answer
    type(c_ptr) :: signal_
    interface
      function in_c(model, point, vector, signal) result(answer) bind(c, &
          name='dge_model_add_force')
        import
        type(c_ptr), value :: model
        real(c_double), intent(in) :: point(*)
        real(c_double), intent(in) :: vector(*)
        type(c_ptr), value :: signal
        integer(c_int) :: answer
      end function
    end interface
    signal_ = c_null_ptr
    if (present(signal)) signal_ = signal%ptr
    answer = in_c(model%ptr, point, vector, signal_)
  end function

  function dge_model_add_moment(model, point, tensor, signal) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), intent(in) :: point(*)
    real(c_double), intent(in) :: tensor(*)
    type(dge_signal), intent(in), optional :: signal
    integer(c_int) :: answer
    type(c_ptr) :: signal_
    interface
      function in_c(model, point, tensor, signal) result(answer) bind(c, &
          name='dge_model_add_moment')
        import
        type(c_ptr), value :: model
        real(c_double), intent(in) :: point(*)
        real(c_double), intent(in) :: tensor(*)
        type(c_ptr), value :: signal
        integer(c_int) :: answer
      end function
    end interface
    signal_ = c_null_ptr
    if (present(signal)) signal_ = signal%ptr
    answer = in_c(model%ptr, point, tensor, signal_)
  end function

  function dge_model_add_body_force(model, region, force) result(answer)
    type(dge_model), intent(in) :: model
    character(*), intent(in), optional :: region
    type(dge_forcing), intent(in) :: force
    integer(c_int) :: answer
    character(:), allocatable :: region_
    interface
      function in_c(model, region, force) result(answer) bind(c, name='dge_model_add_body_force')
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in), optional :: region(*)
        type(c_ptr), value :: force
        integer(c_int) :: answer
      end function
    end interface
    if (present(region)) region_ = trim(region) // c_null_char
    answer = in_c(model%ptr, region_, force%ptr)
  end function

  function dge_model_add_plane_wave(model, level, vector, signal) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), value :: level
    real(c_double), intent(in) :: vector(*)
    type(dge_signal), intent(in), optional :: signal
    integer(c_int) :: answer
    type(c_ptr) :: signal_
    interface
      function in_c(model, level, vector, signal) result(answer) bind(c, &
          name='dge_model_add_plane_wave')
        import
        type(c_ptr), value :: model
        real(c_double), value :: level
        real(c_double), intent(in) :: vector(*)
        type(c_ptr), value :: signal
        integer(c_int) :: answer
      end function
    end interface
    signal_ = c_null_ptr
    if (present(signal)) signal_ = signal%ptr
    answer = in_c(model%ptr, level, vector, signal_)
  end function

  function dge_model_find_bandwidth(model, end_time, omega) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), value :: end_time
    real(c_double), intent(inout) :: omega
    integer(c_int) :: answer
    interface
      function in_c(model, end_time, omega) result(answer) bind(c, &
          name='dge_model_find_bandwidth')
        import
        type(c_ptr), value :: model
        real(c_double), value :: end_time
        real(c_double), intent(inout) :: omega
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, end_time, omega)
  end function

  function dge_model_find_frequency(model, end_time, quantity, frequency) result(answer)
    type(dge_model), intent(in) :: model
    real(c_double), value :: end_time
    integer(c_int), value :: quantity
    real(c_double), intent(inout) :: frequency
    integer(c_int) :: answer
    interface
      function in_c(model, end_time, quantity, frequency) result(answer) bind(c, &
          name='dge_model_find_frequency')
        import
        type(c_ptr), value :: model
        real(c_double), value :: end_time
        integer(c_int), value :: quantity
        real(c_double), intent(inout) :: frequency
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, end_time, quantity, frequency)
  end function

  function dge_model_transfer(model, mesh, transferred) result(answer)
    type(dge_model), intent(in) :: model
    type(dge_mesh), intent(in) :: mesh
    type(dge_model), intent(out) :: transferred
    integer(c_int) :: answer
    interface
      function in_c(model, mesh, transferred) result(answer) bind(c, name='dge_model_transfer')
        import
        type(c_ptr), value :: model
        type(c_ptr), value :: mesh
        type(dge_model), intent(out) :: transferred
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(model%ptr, mesh%ptr, transferred)
  end function

  function dge_signal_create_ricker(context, frequency, delay, signal) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: frequency
    real(c_double), value :: delay
    type(dge_signal), intent(out) :: signal
    integer(c_int) :: answer
    interface
      function in_c(context, frequency, delay, signal) result(answer) bind(c, &
          name='dge_signal_create_ricker')
        import
        type(c_ptr), value :: context
        real(c_double), value :: frequency
        real(c_double), value :: delay
        type(dge_signal), intent(out) :: signal
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, frequency, delay, signal)
  end function

  function dge_signal_create_gaussian(context, width, delay, signal) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: width
    real(c_double), value :: delay
    type(dge_signal), intent(out) :: signal
    integer(c_int) :: answer
    interface
      function in_c(context, width, delay, signal) result(answer) bind(c, &
          name='dge_signal_create_gaussian')
        import
        type(c_ptr), value :: context
        real(c_double), value :: width
        real(c_double), value :: delay
        type(dge_signal), intent(out) :: signal
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, width, delay, signal)
  end function

  function dge_signal_create_step(context, width, delay, signal) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: width
    real(c_double), value :: delay
    type(dge_signal), intent(out) :: signal
    integer(c_int) :: answer
    interface
      function in_c(context, width, delay, signal) result(answer) bind(c, &
          name='dge_signal_create_step')
        import
        type(c_ptr), value :: context
        real(c_double), value :: width
        real(c_double), value :: delay
        type(dge_signal), intent(out) :: signal
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, width, delay, signal)
  end function

  function dge_signal_create_table(context, count, times, values, interpolation, signal) &
          result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: times(*)
    real(c_double), intent(in) :: values(*)
    integer(c_int), value :: interpolation
    type(dge_signal), intent(out) :: signal
    integer(c_int) :: answer
    interface
      function in_c(context, count, times, values, interpolation, signal) result(answer) bind(c, &
          name='dge_signal_create_table')
        import
        type(c_ptr), value :: context
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: times(*)
        real(c_double), intent(in) :: values(*)
        integer(c_int), value :: interpolation
        type(dge_signal), intent(out) :: signal
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, count, times, values, interpolation, signal)
  end function

  function dge_signal_create_accelerogram(context, count, times, accelerations, signal) &
          result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: times(*)
    real(c_double), intent(in) :: accelerations(*)
    type(dge_signal), intent(out) :: signal
    integer(c_int) :: answer
    interface
      function in_c(context, count, times, accelerations, signal) result(answer) bind(c, &
          name='dge_signal_create_accelerogram')
        import
        type(c_ptr), value :: context
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: times(*)
        real(c_double), intent(in) :: accelerations(*)
        type(dge_signal), intent(out) :: signal
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, count, times, accelerations, signal)
  end function

  function dge_signal_read_at2(context, path, signal) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    type(dge_signal), intent(out) :: signal
    integer(c_int) :: answer
    interface
      function in_c(context, path, signal) result(answer) bind(c, name='dge_signal_read_at2')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        type(dge_signal), intent(out) :: signal
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(path) // c_null_char, signal)
  end function

  function dge_signal_create_function(context, function, user, signal) result(answer)
    type(dge_context), intent(in) :: context
    procedure(dge_time_function) :: function
    type(c_ptr), intent(in), optional :: user
    type(dge_signal), intent(out) :: signal
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(context, function, user, signal) result(answer) bind(c, &
          name='dge_signal_create_function')
        import
        type(c_ptr), value :: context
        type(c_funptr), value :: function
        type(c_ptr), value :: user
        type(dge_signal), intent(out) :: signal
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(context%ptr, c_funloc(function), user_, signal)
  end function

  function dge_signal_create_delayed(signal, delay, delayed) result(answer)
    type(dge_signal), intent(in) :: signal
    real(c_double), value :: delay
    type(dge_signal), intent(out) :: delayed
    integer(c_int) :: answer
    interface
      function in_c(signal, delay, delayed) result(answer) bind(c, &
          name='dge_signal_create_delayed')
        import
        type(c_ptr), value :: signal
        real(c_double), value :: delay
        type(dge_signal), intent(out) :: delayed
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(signal%ptr, delay, delayed)
  end function

  function dge_signal_set_name(signal, name) result(answer)
    type(dge_signal), intent(in) :: signal
    character(*), intent(in) :: name
    integer(c_int) :: answer
    interface
      function in_c(signal, name) result(answer) bind(c, name='dge_signal_set_name')
        import
        type(c_ptr), value :: signal
        character(kind=c_char), intent(in) :: name(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(signal%ptr, trim(name) // c_null_char)
  end function

  function dge_signal_evaluate(signal, time, value) result(answer)
    type(dge_signal), intent(in) :: signal
    real(c_double), value :: time
    real(c_double), intent(inout) :: value
    integer(c_int) :: answer
    interface
      function in_c(signal, time, value) result(answer) bind(c, name='dge_signal_evaluate')
        import
        type(c_ptr), value :: signal
        real(c_double), value :: time
        real(c_double), intent(inout) :: value
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(signal%ptr, time, value)
  end function

  subroutine dge_signal_destroy(signal)
    type(dge_signal), intent(inout) :: signal
    interface
      subroutine in_c(signal) bind(c, name='dge_signal_destroy')
        import
        type(c_ptr), value :: signal
      end subroutine
    end interface
    call in_c(signal%ptr)
    signal%ptr = c_null_ptr
  end subroutine

  function dge_field_create(space, quantity, field) result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int), value :: quantity
    type(dge_field), intent(out) :: field
    integer(c_int) :: answer
    interface
      function in_c(space, quantity, field) result(answer) bind(c, name='dge_field_create')
        import
        type(c_ptr), value :: space
        integer(c_int), value :: quantity
        type(dge_field), intent(out) :: field
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, quantity, field)
  end function

  subroutine dge_field_destroy(field)
    type(dge_field), intent(inout) :: field
    interface
      subroutine in_c(field) bind(c, name='dge_field_destroy')
        import
        type(c_ptr), value :: field
      end subroutine
    end interface
    call in_c(field%ptr)
    field%ptr = c_null_ptr
  end subroutine

  function dge_field_size(field) result(answer)
    type(dge_field), intent(in) :: field
    integer(c_int64_t) :: answer
    interface
      function in_c(field) result(answer) bind(c, name='dge_field_size')
        import
        type(c_ptr), value :: field
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(field%ptr)
  end function

  function dge_field_coefficients(field) result(answer)
    type(dge_field), intent(in) :: field
    real(c_double), pointer :: answer(:)
    type(c_ptr) :: address
    interface
      function in_c(field) result(answer) bind(c, name='dge_field_coefficients')
        import
        type(c_ptr), value :: field
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(field%ptr)
    nullify(answer)
    if (c_associated(address)) call c_f_pointer(address, answer, [integer(c_int64_t) :: &
          dge_field_size(field)])
  end function

  function dge_field_project(field, function, user, time) result(answer)
    type(dge_field), intent(in) :: field
    procedure(dge_function) :: function
    type(c_ptr), intent(in), optional :: user
    real(c_double), value :: time
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(field, function, user, time) result(answer) bind(c, name='dge_field_project')
        import
        type(c_ptr), value :: field
        type(c_funptr), value :: function
        type(c_ptr), value :: user
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(field%ptr, c_funloc(function), user_, time)
  end function

  function dge_field_measure_error(field, exact, user, time, error) result(answer)
    type(dge_field), intent(in) :: field
    procedure(dge_function), optional :: exact
    type(c_ptr), intent(in), optional :: user
    real(c_double), value :: time
    real(c_double), intent(inout) :: error
    integer(c_int) :: answer
    type(c_funptr) :: exact_
    type(c_ptr) :: user_
    interface
      function in_c(field, exact, user, time, error) result(answer) bind(c, &
          name='dge_field_measure_error')
        import
        type(c_ptr), value :: field
        type(c_funptr), value :: exact
        type(c_ptr), value :: user
        real(c_double), value :: time
        real(c_double), intent(inout) :: error
        integer(c_int) :: answer
      end function
    end interface
    exact_ = c_null_funptr
    if (present(exact)) exact_ = c_funloc(exact)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(field%ptr, exact_, user_, time, error)
  end function

  function dge_field_transfer(field, target) result(answer)
    type(dge_field), intent(in) :: field
    type(dge_field), intent(in) :: target
    integer(c_int) :: answer
    interface
      function in_c(field, target) result(answer) bind(c, name='dge_field_transfer')
        import
        type(c_ptr), value :: field
        type(c_ptr), value :: target
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(field%ptr, target%ptr)
  end function

  function dge_flux_name(flux) result(answer)
    integer(c_int), value :: flux
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c(flux) result(answer) bind(c, name='dge_flux_name')
        import
        integer(c_int), value :: flux
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(flux)
    answer = string_at(address)
  end function

  function dge_form_create(space, model, form) result(answer)
    type(dge_space), intent(in) :: space
    type(dge_model), intent(in) :: model
    type(dge_form), intent(out) :: form
    integer(c_int) :: answer
    interface
      function in_c(space, model, form) result(answer) bind(c, name='dge_form_create')
        import
        type(c_ptr), value :: space
        type(c_ptr), value :: model
        type(dge_form), intent(out) :: form
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, model%ptr, form)
  end function

  subroutine dge_form_destroy(form)
    type(dge_form), intent(inout) :: form
    interface
      subroutine in_c(form) bind(c, name='dge_form_destroy')
        import
        type(c_ptr), value :: form
      end subroutine
    end interface
    call in_c(form%ptr)
    form%ptr = c_null_ptr
  end subroutine

  function dge_form_set_sources(form, shot) result(answer)
    type(dge_form), intent(in) :: form
    type(dge_model), intent(in) :: shot
    integer(c_int) :: answer
    interface
      function in_c(form, shot) result(answer) bind(c, name='dge_form_set_sources')
        import
        type(c_ptr), value :: form
        type(c_ptr), value :: shot
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, shot%ptr)
  end function

  function dge_form_set_flux(form, flux) result(answer)
    type(dge_form), intent(in) :: form
    integer(c_int), value :: flux
    integer(c_int) :: answer
    interface
      function in_c(form, flux) result(answer) bind(c, name='dge_form_set_flux')
        import
        type(c_ptr), value :: form
        integer(c_int), value :: flux
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, flux)
  end function

  function dge_form_set_flux_weight(form, delta) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), value :: delta
    integer(c_int) :: answer
    interface
      function in_c(form, delta) result(answer) bind(c, name='dge_form_set_flux_weight')
        import
        type(c_ptr), value :: form
        real(c_double), value :: delta
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, delta)
  end function

  function dge_form_set_penalty(form, rule, value) result(answer)
    type(dge_form), intent(in) :: form
    integer(c_int), value :: rule
    real(c_double), value :: value
    integer(c_int) :: answer
    interface
      function in_c(form, rule, value) result(answer) bind(c, name='dge_form_set_penalty')
        import
        type(c_ptr), value :: form
        integer(c_int), value :: rule
        real(c_double), value :: value
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, rule, value)
  end function

  function dge_form_set_stress_penalty(form, c2) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), value :: c2
    integer(c_int) :: answer
    interface
      function in_c(form, c2) result(answer) bind(c, name='dge_form_set_stress_penalty')
        import
        type(c_ptr), value :: form
        real(c_double), value :: c2
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, c2)
  end function

  function dge_form_set_velocity_penalty(form, duration) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), value :: duration
    integer(c_int) :: answer
    interface
      function in_c(form, duration) result(answer) bind(c, name='dge_form_set_velocity_penalty')
        import
        type(c_ptr), value :: form
        real(c_double), value :: duration
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, duration)
  end function

  function dge_form_copy_tuning(form, reference) result(answer)
    type(dge_form), intent(in) :: form
    type(dge_form), intent(in) :: reference
    integer(c_int) :: answer
    interface
      function in_c(form, reference) result(answer) bind(c, name='dge_form_copy_tuning')
        import
        type(c_ptr), value :: form
        type(c_ptr), value :: reference
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, reference%ptr)
  end function

  function dge_form_apply(form, term, vector, product) result(answer)
    type(dge_form), intent(in) :: form
    integer(c_int), value :: term
    real(c_double), intent(in) :: vector(*)
    real(c_double), intent(inout) :: product(*)
    integer(c_int) :: answer
    interface
      function in_c(form, term, vector, product) result(answer) bind(c, name='dge_form_apply')
        import
        type(c_ptr), value :: form
        integer(c_int), value :: term
        real(c_double), intent(in) :: vector(*)
        real(c_double), intent(inout) :: product(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, term, vector, product)
  end function

  function dge_form_export(form, term, matrix) result(answer)
    type(dge_form), intent(in) :: form
    integer(c_int), value :: term
    type(dge_matrix), intent(out) :: matrix
    integer(c_int) :: answer
    interface
      function in_c(form, term, matrix) result(answer) bind(c, name='dge_form_export')
        import
        type(c_ptr), value :: form
        integer(c_int), value :: term
        type(dge_matrix), intent(out) :: matrix
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, term, matrix)
  end function

  function dge_form_evaluate_load(form, time, load) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), value :: time
    real(c_double), intent(inout) :: load(*)
    integer(c_int) :: answer
    interface
      function in_c(form, time, load) result(answer) bind(c, name='dge_form_evaluate_load')
        import
        type(c_ptr), value :: form
        real(c_double), value :: time
        real(c_double), intent(inout) :: load(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, time, load)
  end function

  function dge_form_evaluate_fixed(form, time, count, indices, values) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), value :: time
    integer(c_int64_t), intent(inout), optional :: count
    integer(c_int64_t), intent(inout), optional :: indices(*)
    real(c_double), intent(inout), optional :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(form, time, count, indices, values) result(answer) bind(c, &
          name='dge_form_evaluate_fixed')
        import
        type(c_ptr), value :: form
        real(c_double), value :: time
        integer(c_int64_t), intent(inout), optional :: count
        integer(c_int64_t), intent(inout), optional :: indices(*)
        real(c_double), intent(inout), optional :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, time, count, indices, values)
  end function

  function dge_form_find_stable_step(form, step) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), intent(inout) :: step
    integer(c_int) :: answer
    interface
      function in_c(form, step) result(answer) bind(c, name='dge_form_find_stable_step')
        import
        type(c_ptr), value :: form
        real(c_double), intent(inout) :: step
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, step)
  end function

  function dge_form_find_local_gain(form, limiting_cell, gain) result(answer)
    type(dge_form), intent(in) :: form
    integer(c_int64_t), intent(inout) :: limiting_cell
    real(c_double), intent(inout) :: gain
    integer(c_int) :: answer
    interface
      function in_c(form, limiting_cell, gain) result(answer) bind(c, &
          name='dge_form_find_local_gain')
        import
        type(c_ptr), value :: form
        integer(c_int64_t), intent(inout) :: limiting_cell
        real(c_double), intent(inout) :: gain
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, limiting_cell, gain)
  end function

  function dge_form_find_resolution(form, omega, points_per_wavelength) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), value :: omega
    real(c_double), intent(inout) :: points_per_wavelength
    integer(c_int) :: answer
    interface
      function in_c(form, omega, points_per_wavelength) result(answer) bind(c, &
          name='dge_form_find_resolution')
        import
        type(c_ptr), value :: form
        real(c_double), value :: omega
        real(c_double), intent(inout) :: points_per_wavelength
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, omega, points_per_wavelength)
  end function

  function dge_form_project(form, function, gradient, user, time, field) result(answer)
    type(dge_form), intent(in) :: form
    procedure(dge_function) :: function
    procedure(dge_function), optional :: gradient
    type(c_ptr), intent(in), optional :: user
    real(c_double), value :: time
    type(dge_field), intent(in) :: field
    integer(c_int) :: answer
    type(c_funptr) :: gradient_
    type(c_ptr) :: user_
    interface
      function in_c(form, function, gradient, user, time, field) result(answer) bind(c, &
          name='dge_form_project')
        import
        type(c_ptr), value :: form
        type(c_funptr), value :: function
        type(c_funptr), value :: gradient
        type(c_ptr), value :: user
        real(c_double), value :: time
        type(c_ptr), value :: field
        integer(c_int) :: answer
      end function
    end interface
    gradient_ = c_null_funptr
    if (present(gradient)) gradient_ = c_funloc(gradient)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(form%ptr, c_funloc(function), gradient_, user_, time, field%ptr)
  end function

  function dge_form_recover_stress(form, displacement, time, stress) result(answer)
    type(dge_form), intent(in) :: form
    type(dge_field), intent(in) :: displacement
    real(c_double), value :: time
    type(dge_field), intent(in) :: stress
    integer(c_int) :: answer
    interface
      function in_c(form, displacement, time, stress) result(answer) bind(c, &
          name='dge_form_recover_stress')
        import
        type(c_ptr), value :: form
        type(c_ptr), value :: displacement
        real(c_double), value :: time
        type(c_ptr), value :: stress
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, displacement%ptr, time, stress%ptr)
  end function

  function dge_form_measure_error(form, displacement, velocity, exact, exact_gradient, &
          exact_velocity, user, time, error) result(answer)
    type(dge_form), intent(in) :: form
    type(dge_field), intent(in) :: displacement
    type(dge_field), intent(in), optional :: velocity
    procedure(dge_function), optional :: exact
    procedure(dge_function), optional :: exact_gradient
    procedure(dge_function), optional :: exact_velocity
    type(c_ptr), intent(in), optional :: user
    real(c_double), value :: time
    real(c_double), intent(inout) :: error
    integer(c_int) :: answer
    type(c_ptr) :: velocity_
    type(c_funptr) :: exact_
    type(c_funptr) :: exact_gradient_
    type(c_funptr) :: exact_velocity_
    type(c_ptr) :: user_
    interface
      function in_c(form, displacement, velocity, exact, exact_gradient, exact_velocity, user, &
          time, error) result(answer) bind(c, name='dge_form_measure_error')
        import
        type(c_ptr), value :: form
        type(c_ptr), value :: displacement
        type(c_ptr), value :: velocity
        type(c_funptr), value :: exact
        type(c_funptr), value :: exact_gradient
        type(c_funptr), value :: exact_velocity
        type(c_ptr), value :: user
        real(c_double), value :: time
        real(c_double), intent(inout) :: error
        integer(c_int) :: answer
      end function
    end interface
    velocity_ = c_null_ptr
    if (present(velocity)) velocity_ = velocity%ptr
    exact_ = c_null_funptr
    if (present(exact)) exact_ = c_funloc(exact)
    exact_gradient_ = c_null_funptr
    if (present(exact_gradient)) exact_gradient_ = c_funloc(exact_gradient)
    exact_velocity_ = c_null_funptr
    if (present(exact_velocity)) exact_velocity_ = c_funloc(exact_velocity)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(form%ptr, displacement%ptr, velocity_, exact_, exact_gradient_, exact_velocity_, &
          user_, time, error)
  end function

  function dge_form_get_kernel(form, name) result(answer)
    type(dge_form), intent(in) :: form
    character(:), allocatable, intent(out) :: name
    integer(c_int) :: answer
    type(c_ptr) :: name_
    interface
      function in_c(form, name) result(answer) bind(c, name='dge_form_get_kernel')
        import
        type(c_ptr), value :: form
        type(c_ptr), intent(inout) :: name
        integer(c_int) :: answer
      end function
    end interface
    name_ = c_null_ptr
    answer = in_c(form%ptr, name_)
    name = string_at(name_)
  end function

  function dge_form_transfer(form, space, model, transferred) result(answer)
    type(dge_form), intent(in) :: form
    type(dge_space), intent(in) :: space
    type(dge_model), intent(in) :: model
    type(dge_form), intent(out) :: transferred
    integer(c_int) :: answer
    interface
      function in_c(form, space, model, transferred) result(answer) bind(c, &
          name='dge_form_transfer')
        import
        type(c_ptr), value :: form
        type(c_ptr), value :: space
        type(c_ptr), value :: model
        type(dge_form), intent(out) :: transferred
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, space%ptr, model%ptr, transferred)
  end function

  function dge_matrix_row_count(matrix) result(answer)
    type(dge_matrix), intent(in) :: matrix
    integer(c_int64_t) :: answer
    interface
      function in_c(matrix) result(answer) bind(c, name='dge_matrix_row_count')
        import
        type(c_ptr), value :: matrix
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(matrix%ptr)
  end function

  function dge_matrix_offsets(matrix) result(answer)
    type(dge_matrix), intent(in) :: matrix
    integer(c_int64_t), pointer :: answer(:)
    type(c_ptr) :: address
    interface
      function in_c(matrix) result(answer) bind(c, name='dge_matrix_offsets')
        import
        type(c_ptr), value :: matrix
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(matrix%ptr)
    nullify(answer)
    if (c_associated(address)) call c_f_pointer(address, answer, [integer(c_int64_t) :: &
          dge_matrix_row_count(matrix) + 1])
  end function

  function dge_matrix_columns(matrix) result(answer)
    type(dge_matrix), intent(in) :: matrix
    integer(c_int64_t), pointer :: answer(:)
    type(c_ptr) :: address
    interface
      function in_c(matrix) result(answer) bind(c, name='dge_matrix_columns')
        import
        type(c_ptr), value :: matrix
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(matrix%ptr)
    nullify(answer)
    if (c_associated(address)) call c_f_pointer(address, answer, [integer(c_int64_t) :: &
          maxval(dge_matrix_offsets(matrix))])
  end function

  function dge_matrix_values(matrix) result(answer)
    type(dge_matrix), intent(in) :: matrix
    real(c_double), pointer :: answer(:)
    type(c_ptr) :: address
    interface
      function in_c(matrix) result(answer) bind(c, name='dge_matrix_values')
        import
        type(c_ptr), value :: matrix
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(matrix%ptr)
    nullify(answer)
    if (c_associated(address)) call c_f_pointer(address, answer, [integer(c_int64_t) :: &
          maxval(dge_matrix_offsets(matrix))])
  end function

  subroutine dge_matrix_destroy(matrix)
    type(dge_matrix), intent(inout) :: matrix
    interface
      subroutine in_c(matrix) bind(c, name='dge_matrix_destroy')
        import
        type(c_ptr), value :: matrix
      end subroutine
    end interface
    call in_c(matrix%ptr)
    matrix%ptr = c_null_ptr
  end subroutine

  function dge_space_create(mesh, family, degree, space) result(answer)
    type(dge_mesh), intent(in) :: mesh
    integer(c_int), value :: family
    integer(c_int), value :: degree
    type(dge_space), intent(out) :: space
    integer(c_int) :: answer
    interface
      function in_c(mesh, family, degree, space) result(answer) bind(c, name='dge_space_create')
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: family
        integer(c_int), value :: degree
        type(dge_space), intent(out) :: space
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, family, degree, space)
  end function

  subroutine dge_space_destroy(space)
    type(dge_space), intent(inout) :: space
    interface
      subroutine in_c(space) bind(c, name='dge_space_destroy')
        import
        type(c_ptr), value :: space
      end subroutine
    end interface
    call in_c(space%ptr)
    space%ptr = c_null_ptr
  end subroutine

  function dge_space_set_degree(space, region, degree) result(answer)
    type(dge_space), intent(in) :: space
    character(*), intent(in), optional :: region
    integer(c_int), value :: degree
    integer(c_int) :: answer
    character(:), allocatable :: region_
    interface
      function in_c(space, region, degree) result(answer) bind(c, name='dge_space_set_degree')
        import
        type(c_ptr), value :: space
        character(kind=c_char), intent(in), optional :: region(*)
        integer(c_int), value :: degree
        integer(c_int) :: answer
      end function
    end interface
    if (present(region)) region_ = trim(region) // c_null_char
    answer = in_c(space%ptr, region_, degree)
  end function

  function dge_space_set_cell_degrees(space, degrees) result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int), intent(in) :: degrees(*)
    integer(c_int) :: answer
    interface
      function in_c(space, degrees) result(answer) bind(c, name='dge_space_set_cell_degrees')
        import
        type(c_ptr), value :: space
        integer(c_int), intent(in) :: degrees(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, degrees)
  end function

  function dge_space_set_continuity(space, continuity) result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int), value :: continuity
    integer(c_int) :: answer
    interface
      function in_c(space, continuity) result(answer) bind(c, name='dge_space_set_continuity')
        import
        type(c_ptr), value :: space
        integer(c_int), value :: continuity
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, continuity)
  end function

  function dge_space_balance_levels(space, model) result(answer)
    type(dge_space), intent(in) :: space
    type(dge_model), intent(in) :: model
    integer(c_int) :: answer
    interface
      function in_c(space, model) result(answer) bind(c, name='dge_space_balance_levels')
        import
        type(c_ptr), value :: space
        type(c_ptr), value :: model
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, model%ptr)
  end function

  function dge_space_balance_mesh(space, balanced) result(answer)
    type(dge_space), intent(in) :: space
    type(dge_mesh), intent(out) :: balanced
    integer(c_int) :: answer
    interface
      function in_c(space, balanced) result(answer) bind(c, name='dge_space_balance_mesh')
        import
        type(c_ptr), value :: space
        type(dge_mesh), intent(out) :: balanced
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, balanced)
  end function

  function dge_space_family(space) result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int) :: answer
    interface
      function in_c(space) result(answer) bind(c, name='dge_space_family')
        import
        type(c_ptr), value :: space
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr)
  end function

  function dge_space_get_unknown_count(space, count) result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int64_t), intent(inout) :: count
    integer(c_int) :: answer
    interface
      function in_c(space, count) result(answer) bind(c, name='dge_space_get_unknown_count')
        import
        type(c_ptr), value :: space
        integer(c_int64_t), intent(inout) :: count
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, count)
  end function

  function dge_space_get_cell_ranks(space, ranks) result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int), intent(inout) :: ranks(*)
    integer(c_int) :: answer
    interface
      function in_c(space, ranks) result(answer) bind(c, name='dge_space_get_cell_ranks')
        import
        type(c_ptr), value :: space
        integer(c_int), intent(inout) :: ranks(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, ranks)
  end function

  function dge_space_get_share(space, own_cells, ghost_cells, ghost_unknowns, neighbours) &
          result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int64_t), intent(inout), optional :: own_cells
    integer(c_int64_t), intent(inout), optional :: ghost_cells
    integer(c_int64_t), intent(inout), optional :: ghost_unknowns
    integer(c_int), intent(inout), optional :: neighbours
    integer(c_int) :: answer
    interface
      function in_c(space, own_cells, ghost_cells, ghost_unknowns, neighbours) result(answer) &
          bind(c, name='dge_space_get_share')
        import
        type(c_ptr), value :: space
        integer(c_int64_t), intent(inout), optional :: own_cells
        integer(c_int64_t), intent(inout), optional :: ghost_cells
        integer(c_int64_t), intent(inout), optional :: ghost_unknowns
        integer(c_int), intent(inout), optional :: neighbours
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, own_cells, ghost_cells, ghost_unknowns, neighbours)
  end function

  function dge_space_transfer(space, mesh, transferred) result(answer)
    type(dge_space), intent(in) :: space
    type(dge_mesh), intent(in) :: mesh
    type(dge_space), intent(out) :: transferred
    integer(c_int) :: answer
    interface
      function in_c(space, mesh, transferred) result(answer) bind(c, name='dge_space_transfer')
        import
        type(c_ptr), value :: space
        type(c_ptr), value :: mesh
        type(dge_space), intent(out) :: transferred
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, mesh%ptr, transferred)
  end function

  function dge_context_check_memory(context, dimension, tensor_cells, other_cells, family, &
          continuity, degree, harmonic) result(answer)
    type(dge_context), intent(in) :: context
    integer(c_int), value :: dimension
    real(c_double), value :: tensor_cells
    real(c_double), value :: other_cells
    integer(c_int), value :: family
    integer(c_int), value :: continuity
    integer(c_int), value :: degree
    integer(c_int), value :: harmonic
    integer(c_int) :: answer
    interface
      function in_c(context, dimension, tensor_cells, other_cells, family, continuity, degree, &
          harmonic) result(answer) bind(c, name='dge_context_check_memory')
        import
        type(c_ptr), value :: context
        integer(c_int), value :: dimension
        real(c_double), value :: tensor_cells
        real(c_double), value :: other_cells
        integer(c_int), value :: family
        integer(c_int), value :: continuity
        integer(c_int), value :: degree
        integer(c_int), value :: harmonic
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, dimension, tensor_cells, other_cells, family, continuity, degree, &
          harmonic)
  end function

  function dge_checkpoint_create(integrator, checkpoint) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_checkpoint), intent(out) :: checkpoint
    integer(c_int) :: answer
    interface
      function in_c(integrator, checkpoint) result(answer) bind(c, name='dge_checkpoint_create')
        import
        type(c_ptr), value :: integrator
        type(dge_checkpoint), intent(out) :: checkpoint
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, checkpoint)
  end function

  subroutine dge_checkpoint_destroy(checkpoint)
    type(dge_checkpoint), intent(inout) :: checkpoint
    interface
      subroutine in_c(checkpoint) bind(c, name='dge_checkpoint_destroy')
        import
        type(c_ptr), value :: checkpoint
      end subroutine
    end interface
    call in_c(checkpoint%ptr)
    checkpoint%ptr = c_null_ptr
  end subroutine

  function dge_checkpoint_add_fingerprint(checkpoint, name, text) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    character(*), intent(in) :: name
    character(*), intent(in) :: text
    integer(c_int) :: answer
    interface
      function in_c(checkpoint, name, text) result(answer) bind(c, &
          name='dge_checkpoint_add_fingerprint')
        import
        type(c_ptr), value :: checkpoint
        character(kind=c_char), intent(in) :: name(*)
        character(kind=c_char), intent(in) :: text(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(checkpoint%ptr, trim(name) // c_null_char, trim(text) // c_null_char)
  end function

  function dge_checkpoint_set_notes(checkpoint, count, notes) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: notes(*)
    integer(c_int) :: answer
    interface
      function in_c(checkpoint, count, notes) result(answer) bind(c, &
          name='dge_checkpoint_set_notes')
        import
        type(c_ptr), value :: checkpoint
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: notes(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(checkpoint%ptr, count, notes)
  end function

  function dge_checkpoint_note_count(checkpoint) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    integer(c_int64_t) :: answer
    interface
      function in_c(checkpoint) result(answer) bind(c, name='dge_checkpoint_note_count')
        import
        type(c_ptr), value :: checkpoint
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(checkpoint%ptr)
  end function

  function dge_checkpoint_notes(checkpoint) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    real(c_double), pointer :: answer(:)
    type(c_ptr) :: address
    interface
      function in_c(checkpoint) result(answer) bind(c, name='dge_checkpoint_notes')
        import
        type(c_ptr), value :: checkpoint
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(checkpoint%ptr)
    nullify(answer)
    if (c_associated(address)) call c_f_pointer(address, answer, [integer(c_int64_t) :: &
          dge_checkpoint_note_count(checkpoint)])
  end function

  function dge_checkpoint_write(checkpoint, path) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    character(*), intent(in) :: path
    integer(c_int) :: answer
    interface
      function in_c(checkpoint, path) result(answer) bind(c, name='dge_checkpoint_write')
        import
        type(c_ptr), value :: checkpoint
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(checkpoint%ptr, trim(path) // c_null_char)
  end function

  function dge_checkpoint_read(checkpoint, path) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    character(*), intent(in) :: path
    integer(c_int) :: answer
    interface
      function in_c(checkpoint, path) result(answer) bind(c, name='dge_checkpoint_read')
        import
        type(c_ptr), value :: checkpoint
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(checkpoint%ptr, trim(path) // c_null_char)
  end function

  function dge_checkpoint_save(checkpoint) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    integer(c_int) :: answer
    interface
      function in_c(checkpoint) result(answer) bind(c, name='dge_checkpoint_save')
        import
        type(c_ptr), value :: checkpoint
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(checkpoint%ptr)
  end function

  function dge_checkpoint_restore(checkpoint) result(answer)
    type(dge_checkpoint), intent(in) :: checkpoint
    integer(c_int) :: answer
    interface
      function in_c(checkpoint) result(answer) bind(c, name='dge_checkpoint_restore')
        import
        type(c_ptr), value :: checkpoint
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(checkpoint%ptr)
  end function

  function dge_forcing_create_coupled(context, forcing) result(answer)
    type(dge_context), intent(in) :: context
    type(dge_forcing), intent(out) :: forcing
    integer(c_int) :: answer
    interface
      function in_c(context, forcing) result(answer) bind(c, name='dge_forcing_create_coupled')
        import
        type(c_ptr), value :: context
        type(dge_forcing), intent(out) :: forcing
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, forcing)
  end function

  function dge_coupler_create(integrator, forcing, coupler) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_forcing), intent(in) :: forcing
    type(dge_coupler), intent(out) :: coupler
    integer(c_int) :: answer
    interface
      function in_c(integrator, forcing, coupler) result(answer) bind(c, &
          name='dge_coupler_create')
        import
        type(c_ptr), value :: integrator
        type(c_ptr), value :: forcing
        type(dge_coupler), intent(out) :: coupler
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, forcing%ptr, coupler)
  end function

  subroutine dge_coupler_destroy(coupler)
    type(dge_coupler), intent(inout) :: coupler
    interface
      subroutine in_c(coupler) bind(c, name='dge_coupler_destroy')
        import
        type(c_ptr), value :: coupler
      end subroutine
    end interface
    call in_c(coupler%ptr)
    coupler%ptr = c_null_ptr
  end subroutine

  function dge_coupler_point_count(coupler) result(answer)
    type(dge_coupler), intent(in) :: coupler
    integer(c_int64_t) :: answer
    interface
      function in_c(coupler) result(answer) bind(c, name='dge_coupler_point_count')
        import
        type(c_ptr), value :: coupler
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(coupler%ptr)
  end function

  function dge_coupler_get_points(coupler, points, normals, weights) result(answer)
    type(dge_coupler), intent(in) :: coupler
    real(c_double), intent(inout), optional :: points(*)
    real(c_double), intent(inout), optional :: normals(*)
    real(c_double), intent(inout), optional :: weights(*)
    integer(c_int) :: answer
    interface
      function in_c(coupler, points, normals, weights) result(answer) bind(c, &
          name='dge_coupler_get_points')
        import
        type(c_ptr), value :: coupler
        real(c_double), intent(inout), optional :: points(*)
        real(c_double), intent(inout), optional :: normals(*)
        real(c_double), intent(inout), optional :: weights(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(coupler%ptr, points, normals, weights)
  end function

  function dge_coupler_set_values(coupler, time, values) result(answer)
    type(dge_coupler), intent(in) :: coupler
    real(c_double), value :: time
    real(c_double), intent(in) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(coupler, time, values) result(answer) bind(c, name='dge_coupler_set_values')
        import
        type(c_ptr), value :: coupler
        real(c_double), value :: time
        real(c_double), intent(in) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(coupler%ptr, time, values)
  end function

  function dge_scheme_name(scheme) result(answer)
    integer(c_int), value :: scheme
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c(scheme) result(answer) bind(c, name='dge_scheme_name')
        import
        integer(c_int), value :: scheme
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(scheme)
    answer = string_at(address)
  end function

  function dge_scheme_is_implicit(scheme) result(answer)
    integer(c_int), value :: scheme
    integer(c_int) :: answer
    interface
      function in_c(scheme) result(answer) bind(c, name='dge_scheme_is_implicit')
        import
        integer(c_int), value :: scheme
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(scheme)
  end function

  function dge_integrator_create(form, scheme, integrator) result(answer)
    type(dge_form), intent(in) :: form
    integer(c_int), value :: scheme
    type(dge_integrator), intent(out) :: integrator
    integer(c_int) :: answer
    interface
      function in_c(form, scheme, integrator) result(answer) bind(c, name='dge_integrator_create')
        import
        type(c_ptr), value :: form
        integer(c_int), value :: scheme
        type(dge_integrator), intent(out) :: integrator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, scheme, integrator)
  end function

  subroutine dge_integrator_destroy(integrator)
    type(dge_integrator), intent(inout) :: integrator
    interface
      subroutine in_c(integrator) bind(c, name='dge_integrator_destroy')
        import
        type(c_ptr), value :: integrator
      end subroutine
    end interface
    call in_c(integrator%ptr)
    integrator%ptr = c_null_ptr
  end subroutine

  function dge_integrator_set_step_length(integrator, length) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), value :: length
    integer(c_int) :: answer
    interface
      function in_c(integrator, length) result(answer) bind(c, &
          name='dge_integrator_set_step_length')
        import
        type(c_ptr), value :: integrator
        real(c_double), value :: length
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, length)
  end function

  function dge_integrator_set_precision(integrator, precision) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int), value :: precision
    integer(c_int) :: answer
    interface
      function in_c(integrator, precision) result(answer) bind(c, &
          name='dge_integrator_set_precision')
        import
        type(c_ptr), value :: integrator
        integer(c_int), value :: precision
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, precision)
  end function

  function dge_integrator_set_start_time(integrator, time) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), value :: time
    integer(c_int) :: answer
    interface
      function in_c(integrator, time) result(answer) bind(c, name='dge_integrator_set_start_time')
        import
        type(c_ptr), value :: integrator
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, time)
  end function

  function dge_integrator_set_end_time(integrator, time) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), value :: time
    integer(c_int) :: answer
    interface
      function in_c(integrator, time) result(answer) bind(c, name='dge_integrator_set_end_time')
        import
        type(c_ptr), value :: integrator
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, time)
  end function

  function dge_integrator_find_resolution(integrator, quantity, points_per_wavelength) &
          result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int), value :: quantity
    real(c_double), intent(inout) :: points_per_wavelength
    integer(c_int) :: answer
    interface
      function in_c(integrator, quantity, points_per_wavelength) result(answer) bind(c, &
          name='dge_integrator_find_resolution')
        import
        type(c_ptr), value :: integrator
        integer(c_int), value :: quantity
        real(c_double), intent(inout) :: points_per_wavelength
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, quantity, points_per_wavelength)
  end function

  function dge_integrator_set_initial(integrator, field) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_field), intent(in) :: field
    integer(c_int) :: answer
    interface
      function in_c(integrator, field) result(answer) bind(c, name='dge_integrator_set_initial')
        import
        type(c_ptr), value :: integrator
        type(c_ptr), value :: field
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, field%ptr)
  end function

  function dge_integrator_set_degree(integrator, degree) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int), value :: degree
    integer(c_int) :: answer
    interface
      function in_c(integrator, degree) result(answer) bind(c, name='dge_integrator_set_degree')
        import
        type(c_ptr), value :: integrator
        integer(c_int), value :: degree
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, degree)
  end function

  function dge_integrator_set_tolerance(integrator, tolerance) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), value :: tolerance
    integer(c_int) :: answer
    interface
      function in_c(integrator, tolerance) result(answer) bind(c, &
          name='dge_integrator_set_tolerance')
        import
        type(c_ptr), value :: integrator
        real(c_double), value :: tolerance
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, tolerance)
  end function

  function dge_integrator_set_newmark(integrator, beta, gamma) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), value :: beta
    real(c_double), value :: gamma
    integer(c_int) :: answer
    interface
      function in_c(integrator, beta, gamma) result(answer) bind(c, &
          name='dge_integrator_set_newmark')
        import
        type(c_ptr), value :: integrator
        real(c_double), value :: beta
        real(c_double), value :: gamma
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, beta, gamma)
  end function

  function dge_integrator_set_linear_solver(integrator, solver) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int), value :: solver
    integer(c_int) :: answer
    interface
      function in_c(integrator, solver) result(answer) bind(c, &
          name='dge_integrator_set_linear_solver')
        import
        type(c_ptr), value :: integrator
        integer(c_int), value :: solver
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, solver)
  end function

  function dge_integrator_set_residual(integrator, residual) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), value :: residual
    integer(c_int) :: answer
    interface
      function in_c(integrator, residual) result(answer) bind(c, &
          name='dge_integrator_set_residual')
        import
        type(c_ptr), value :: integrator
        real(c_double), value :: residual
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, residual)
  end function

  function dge_integrator_set_iteration_limit(integrator, limit) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int64_t), value :: limit
    integer(c_int) :: answer
    interface
      function in_c(integrator, limit) result(answer) bind(c, &
          name='dge_integrator_set_iteration_limit')
        import
        type(c_ptr), value :: integrator
        integer(c_int64_t), value :: limit
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, limit)
  end function

  function dge_integrator_start(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_start')
        import
        type(c_ptr), value :: integrator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_step(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_step')
        import
        type(c_ptr), value :: integrator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_advance(integrator, time) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), value :: time
    integer(c_int) :: answer
    interface
      function in_c(integrator, time) result(answer) bind(c, name='dge_integrator_advance')
        import
        type(c_ptr), value :: integrator
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, time)
  end function

  function dge_integrator_time(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_time')
        import
        type(c_ptr), value :: integrator
        real(c_double) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_step_count(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int64_t) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_step_count')
        import
        type(c_ptr), value :: integrator
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_step_length(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_step_length')
        import
        type(c_ptr), value :: integrator
        real(c_double) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_scheme(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_scheme')
        import
        type(c_ptr), value :: integrator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_precision(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_precision')
        import
        type(c_ptr), value :: integrator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_estimate_time_error(integrator, error) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), intent(inout) :: error
    integer(c_int) :: answer
    interface
      function in_c(integrator, error) result(answer) bind(c, &
          name='dge_integrator_estimate_time_error')
        import
        type(c_ptr), value :: integrator
        real(c_double), intent(inout) :: error
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, error)
  end function

  function dge_integrator_get_levels(integrator, levels) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int), intent(inout) :: levels(*)
    integer(c_int) :: answer
    interface
      function in_c(integrator, levels) result(answer) bind(c, name='dge_integrator_get_levels')
        import
        type(c_ptr), value :: integrator
        integer(c_int), intent(inout) :: levels(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, levels)
  end function

  function dge_integrator_get_attenuation(integrator, band, mechanisms, error) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), intent(inout) :: band(*)
    integer(c_int), intent(inout) :: mechanisms
    real(c_double), intent(inout) :: error
    integer(c_int) :: answer
    interface
      function in_c(integrator, band, mechanisms, error) result(answer) bind(c, &
          name='dge_integrator_get_attenuation')
        import
        type(c_ptr), value :: integrator
        real(c_double), intent(inout) :: band(*)
        integer(c_int), intent(inout) :: mechanisms
        real(c_double), intent(inout) :: error
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, band, mechanisms, error)
  end function

  function dge_integrator_get_pml(integrator, ratio, echo) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), intent(inout) :: ratio
    real(c_double), intent(inout) :: echo
    integer(c_int) :: answer
    interface
      function in_c(integrator, ratio, echo) result(answer) bind(c, name='dge_integrator_get_pml')
        import
        type(c_ptr), value :: integrator
        real(c_double), intent(inout) :: ratio
        real(c_double), intent(inout) :: echo
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, ratio, echo)
  end function

  function dge_integrator_linear_solver(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_linear_solver')
        import
        type(c_ptr), value :: integrator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_factorisation_count(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int64_t) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_factorisation_count')
        import
        type(c_ptr), value :: integrator
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_iteration_count(integrator) result(answer)
    type(dge_integrator), intent(in) :: integrator
    integer(c_int64_t) :: answer
    interface
      function in_c(integrator) result(answer) bind(c, name='dge_integrator_iteration_count')
        import
        type(c_ptr), value :: integrator
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr)
  end function

  function dge_integrator_get_field(integrator, field) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_field), intent(in) :: field
    integer(c_int) :: answer
    interface
      function in_c(integrator, field) result(answer) bind(c, name='dge_integrator_get_field')
        import
        type(c_ptr), value :: integrator
        type(c_ptr), value :: field
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, field%ptr)
  end function

  function dge_integrator_measure_energy(integrator, energy) result(answer)
    type(dge_integrator), intent(in) :: integrator
    real(c_double), intent(inout) :: energy
    integer(c_int) :: answer
    interface
      function in_c(integrator, energy) result(answer) bind(c, &
          name='dge_integrator_measure_energy')
        import
        type(c_ptr), value :: integrator
        real(c_double), intent(inout) :: energy
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, energy)
  end function

  function dge_integrator_measure_error(integrator, exact, exact_gradient, exact_velocity, user, &
          time, error) result(answer)
    type(dge_integrator), intent(in) :: integrator
    procedure(dge_function), optional :: exact
    procedure(dge_function), optional :: exact_gradient
    procedure(dge_function), optional :: exact_velocity
    type(c_ptr), intent(in), optional :: user
    real(c_double), value :: time
    real(c_double), intent(inout) :: error
    integer(c_int) :: answer
    type(c_funptr) :: exact_
    type(c_funptr) :: exact_gradient_
    type(c_funptr) :: exact_velocity_
    type(c_ptr) :: user_
    interface
      function in_c(integrator, exact, exact_gradient, exact_velocity, user, time, error) &
          result(answer) bind(c, name='dge_integrator_measure_error')
        import
        type(c_ptr), value :: integrator
        type(c_funptr), value :: exact
        type(c_funptr), value :: exact_gradient
        type(c_funptr), value :: exact_velocity
        type(c_ptr), value :: user
        real(c_double), value :: time
        real(c_double), intent(inout) :: error
        integer(c_int) :: answer
      end function
    end interface
    exact_ = c_null_funptr
    if (present(exact)) exact_ = c_funloc(exact)
    exact_gradient_ = c_null_funptr
    if (present(exact_gradient)) exact_gradient_ = c_funloc(exact_gradient)
    exact_velocity_ = c_null_funptr
    if (present(exact_velocity)) exact_velocity_ = c_funloc(exact_velocity)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(integrator%ptr, exact_, exact_gradient_, exact_velocity_, user_, time, error)
  end function

  function dge_solver_create(form, solver) result(answer)
    type(dge_form), intent(in) :: form
    type(dge_solver), intent(out) :: solver
    integer(c_int) :: answer
    interface
      function in_c(form, solver) result(answer) bind(c, name='dge_solver_create')
        import
        type(c_ptr), value :: form
        type(dge_solver), intent(out) :: solver
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, solver)
  end function

  subroutine dge_solver_destroy(solver)
    type(dge_solver), intent(inout) :: solver
    interface
      subroutine in_c(solver) bind(c, name='dge_solver_destroy')
        import
        type(c_ptr), value :: solver
      end subroutine
    end interface
    call in_c(solver%ptr)
    solver%ptr = c_null_ptr
  end subroutine

  function dge_solver_set_linear_solver(solver, method) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int), value :: method
    integer(c_int) :: answer
    interface
      function in_c(solver, method) result(answer) bind(c, name='dge_solver_set_linear_solver')
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: method
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, method)
  end function

  function dge_solver_set_residual(solver, residual) result(answer)
    type(dge_solver), intent(in) :: solver
    real(c_double), value :: residual
    integer(c_int) :: answer
    interface
      function in_c(solver, residual) result(answer) bind(c, name='dge_solver_set_residual')
        import
        type(c_ptr), value :: solver
        real(c_double), value :: residual
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, residual)
  end function

  function dge_solver_set_iteration_limit(solver, limit) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int64_t), value :: limit
    integer(c_int) :: answer
    interface
      function in_c(solver, limit) result(answer) bind(c, name='dge_solver_set_iteration_limit')
        import
        type(c_ptr), value :: solver
        integer(c_int64_t), value :: limit
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, limit)
  end function

  function dge_solver_linear_solver(solver) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int) :: answer
    interface
      function in_c(solver) result(answer) bind(c, name='dge_solver_linear_solver')
        import
        type(c_ptr), value :: solver
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr)
  end function

  function dge_solver_iteration_count(solver) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int64_t) :: answer
    interface
      function in_c(solver) result(answer) bind(c, name='dge_solver_iteration_count')
        import
        type(c_ptr), value :: solver
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(solver%ptr)
  end function

  function dge_solver_solve_static(solver, time, displacement) result(answer)
    type(dge_solver), intent(in) :: solver
    real(c_double), value :: time
    type(dge_field), intent(in) :: displacement
    integer(c_int) :: answer
    interface
      function in_c(solver, time, displacement) result(answer) bind(c, &
          name='dge_solver_solve_static')
        import
        type(c_ptr), value :: solver
        real(c_double), value :: time
        type(c_ptr), value :: displacement
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, time, displacement%ptr)
  end function

  function dge_solver_solve_harmonic(solver, omega) result(answer)
    type(dge_solver), intent(in) :: solver
    real(c_double), value :: omega
    integer(c_int) :: answer
    interface
      function in_c(solver, omega) result(answer) bind(c, name='dge_solver_solve_harmonic')
        import
        type(c_ptr), value :: solver
        real(c_double), value :: omega
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, omega)
  end function

  function dge_solver_get_harmonic(solver, part, field) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int), value :: part
    type(dge_field), intent(in) :: field
    integer(c_int) :: answer
    interface
      function in_c(solver, part, field) result(answer) bind(c, name='dge_solver_get_harmonic')
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: part
        type(c_ptr), value :: field
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, part, field%ptr)
  end function

  function dge_solver_harmonic_unknown_count(solver) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int64_t) :: answer
    interface
      function in_c(solver) result(answer) bind(c, name='dge_solver_harmonic_unknown_count')
        import
        type(c_ptr), value :: solver
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(solver%ptr)
  end function

  function dge_solver_measure_stress_error(solver, exact_stress, exact_divergence, user, error) &
          result(answer)
    type(dge_solver), intent(in) :: solver
    procedure(dge_function), optional :: exact_stress
    procedure(dge_function), optional :: exact_divergence
    type(c_ptr), intent(in), optional :: user
    real(c_double), intent(inout) :: error
    integer(c_int) :: answer
    type(c_funptr) :: exact_stress_
    type(c_funptr) :: exact_divergence_
    type(c_ptr) :: user_
    interface
      function in_c(solver, exact_stress, exact_divergence, user, error) result(answer) bind(c, &
          name='dge_solver_measure_stress_error')
        import
        type(c_ptr), value :: solver
        type(c_funptr), value :: exact_stress
        type(c_funptr), value :: exact_divergence
        type(c_ptr), value :: user
        real(c_double), intent(inout) :: error
        integer(c_int) :: answer
      end function
    end interface
    exact_stress_ = c_null_funptr
    if (present(exact_stress)) exact_stress_ = c_funloc(exact_stress)
    exact_divergence_ = c_null_funptr
    if (present(exact_divergence)) exact_divergence_ = c_funloc(exact_divergence)
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(solver%ptr, exact_stress_, exact_divergence_, user_, error)
  end function

  function dge_solver_find_modes(solver, omega, count, omegas) result(answer)
    type(dge_solver), intent(in) :: solver
    real(c_double), value :: omega
    integer(c_int), value :: count
    real(c_double), intent(inout) :: omegas(*)
    integer(c_int) :: answer
    interface
      function in_c(solver, omega, count, omegas) result(answer) bind(c, &
          name='dge_solver_find_modes')
        import
        type(c_ptr), value :: solver
        real(c_double), value :: omega
        integer(c_int), value :: count
        real(c_double), intent(inout) :: omegas(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, omega, count, omegas)
  end function

  function dge_solver_get_mode(solver, index, shape) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int), value :: index
    type(dge_field), intent(in) :: shape
    integer(c_int) :: answer
    interface
      function in_c(solver, index, shape) result(answer) bind(c, name='dge_solver_get_mode')
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: index
        type(c_ptr), value :: shape
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(solver%ptr, index, shape%ptr)
  end function

  function dge_gradient_create(integrator, gradient) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_gradient), intent(out) :: gradient
    integer(c_int) :: answer
    interface
      function in_c(integrator, gradient) result(answer) bind(c, name='dge_gradient_create')
        import
        type(c_ptr), value :: integrator
        type(dge_gradient), intent(out) :: gradient
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, gradient)
  end function

  subroutine dge_gradient_destroy(gradient)
    type(dge_gradient), intent(inout) :: gradient
    interface
      subroutine in_c(gradient) bind(c, name='dge_gradient_destroy')
        import
        type(c_ptr), value :: gradient
      end subroutine
    end interface
    call in_c(gradient%ptr)
    gradient%ptr = c_null_ptr
  end subroutine

  function dge_gradient_set_memory(gradient, bytes) result(answer)
    type(dge_gradient), intent(in) :: gradient
    real(c_double), value :: bytes
    integer(c_int) :: answer
    interface
      function in_c(gradient, bytes) result(answer) bind(c, name='dge_gradient_set_memory')
        import
        type(c_ptr), value :: gradient
        real(c_double), value :: bytes
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(gradient%ptr, bytes)
  end function

  function dge_gradient_get_memory(gradient, used, unlimited, repeated_steps) result(answer)
    type(dge_gradient), intent(in) :: gradient
    real(c_double), intent(inout) :: used
    real(c_double), intent(inout) :: unlimited
    integer(c_int64_t), intent(inout) :: repeated_steps
    integer(c_int) :: answer
    interface
      function in_c(gradient, used, unlimited, repeated_steps) result(answer) bind(c, &
          name='dge_gradient_get_memory')
        import
        type(c_ptr), value :: gradient
        real(c_double), intent(inout) :: used
        real(c_double), intent(inout) :: unlimited
        integer(c_int64_t), intent(inout) :: repeated_steps
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(gradient%ptr, used, unlimited, repeated_steps)
  end function

  function dge_gradient_set_adjoint_source(gradient, recorder, derivatives) result(answer)
    type(dge_gradient), intent(in) :: gradient
    type(dge_recorder), intent(in) :: recorder
    real(c_double), intent(in) :: derivatives(*)
    integer(c_int) :: answer
    interface
      function in_c(gradient, recorder, derivatives) result(answer) bind(c, &
          name='dge_gradient_set_adjoint_source')
        import
        type(c_ptr), value :: gradient
        type(c_ptr), value :: recorder
        real(c_double), intent(in) :: derivatives(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(gradient%ptr, recorder%ptr, derivatives)
  end function

  function dge_gradient_find_region(gradient, region, properties, derivatives) result(answer)
    type(dge_gradient), intent(in) :: gradient
    character(*), intent(in), optional :: region
    integer(c_int), value :: properties
    real(c_double), intent(inout) :: derivatives(*)
    integer(c_int) :: answer
    character(:), allocatable :: region_
    interface
      function in_c(gradient, region, properties, derivatives) result(answer) bind(c, &
          name='dge_gradient_find_region')
        import
        type(c_ptr), value :: gradient
        character(kind=c_char), intent(in), optional :: region(*)
        integer(c_int), value :: properties
        real(c_double), intent(inout) :: derivatives(*)
        integer(c_int) :: answer
      end function
    end interface
    if (present(region)) region_ = trim(region) // c_null_char
    answer = in_c(gradient%ptr, region_, properties, derivatives)
  end function

  function dge_gradient_find_cells(gradient, properties, derivatives) result(answer)
    type(dge_gradient), intent(in) :: gradient
    integer(c_int), value :: properties
    real(c_double), intent(inout) :: derivatives(*)
    integer(c_int) :: answer
    interface
      function in_c(gradient, properties, derivatives) result(answer) bind(c, &
          name='dge_gradient_find_cells')
        import
        type(c_ptr), value :: gradient
        integer(c_int), value :: properties
        real(c_double), intent(inout) :: derivatives(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(gradient%ptr, properties, derivatives)
  end function

  function dge_gradient_find_grid(gradient, grid, variable, node_count, derivatives) &
          result(answer)
    type(dge_gradient), intent(in) :: gradient
    type(dge_grid), intent(in) :: grid
    character(*), intent(in) :: variable
    integer(c_int64_t), value :: node_count
    real(c_double), intent(inout) :: derivatives(*)
    integer(c_int) :: answer
    interface
      function in_c(gradient, grid, variable, node_count, derivatives) result(answer) bind(c, &
          name='dge_gradient_find_grid')
        import
        type(c_ptr), value :: gradient
        type(c_ptr), value :: grid
        character(kind=c_char), intent(in) :: variable(*)
        integer(c_int64_t), value :: node_count
        real(c_double), intent(inout) :: derivatives(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(gradient%ptr, grid%ptr, trim(variable) // c_null_char, node_count, derivatives)
  end function

  function dge_gradient_find_source(gradient, source, vector, tensor) result(answer)
    type(dge_gradient), intent(in) :: gradient
    integer(c_int64_t), value :: source
    real(c_double), intent(inout), optional :: vector(*)
    real(c_double), intent(inout), optional :: tensor(*)
    integer(c_int) :: answer
    interface
      function in_c(gradient, source, vector, tensor) result(answer) bind(c, &
          name='dge_gradient_find_source')
        import
        type(c_ptr), value :: gradient
        integer(c_int64_t), value :: source
        real(c_double), intent(inout), optional :: vector(*)
        real(c_double), intent(inout), optional :: tensor(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(gradient%ptr, source, vector, tensor)
  end function

  function dge_probe_create(space, count, points, probe) result(answer)
    type(dge_space), intent(in) :: space
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    type(dge_probe), intent(out) :: probe
    integer(c_int) :: answer
    interface
      function in_c(space, count, points, probe) result(answer) bind(c, name='dge_probe_create')
        import
        type(c_ptr), value :: space
        integer(c_int64_t), value :: count
        real(c_double), intent(in) :: points(*)
        type(dge_probe), intent(out) :: probe
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(space%ptr, count, points, probe)
  end function

  subroutine dge_probe_destroy(probe)
    type(dge_probe), intent(inout) :: probe
    interface
      subroutine in_c(probe) bind(c, name='dge_probe_destroy')
        import
        type(c_ptr), value :: probe
      end subroutine
    end interface
    call in_c(probe%ptr)
    probe%ptr = c_null_ptr
  end subroutine

  function dge_probe_sample(probe, field, quantity, model, values) result(answer)
    type(dge_probe), intent(in) :: probe
    type(dge_field), intent(in) :: field
    integer(c_int), value :: quantity
    type(dge_model), intent(in), optional :: model
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    type(c_ptr) :: model_
    interface
      function in_c(probe, field, quantity, model, values) result(answer) bind(c, &
          name='dge_probe_sample')
        import
        type(c_ptr), value :: probe
        type(c_ptr), value :: field
        integer(c_int), value :: quantity
        type(c_ptr), value :: model
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    model_ = c_null_ptr
    if (present(model)) model_ = model%ptr
    answer = in_c(probe%ptr, field%ptr, quantity, model_, values)
  end function

  function dge_form_measure_reaction(form, displacement, time, boundary, centre, values) &
          result(answer)
    type(dge_form), intent(in) :: form
    type(dge_field), intent(in) :: displacement
    real(c_double), value :: time
    character(*), intent(in), optional :: boundary
    real(c_double), intent(in), optional :: centre(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    interface
      function in_c(form, displacement, time, boundary, centre, values) result(answer) bind(c, &
          name='dge_form_measure_reaction')
        import
        type(c_ptr), value :: form
        type(c_ptr), value :: displacement
        real(c_double), value :: time
        character(kind=c_char), intent(in), optional :: boundary(*)
        real(c_double), intent(in), optional :: centre(*)
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    answer = in_c(form%ptr, displacement%ptr, time, boundary_, centre, values)
  end function

  function dge_solver_measure_reaction(solver, part, boundary, centre, values) result(answer)
    type(dge_solver), intent(in) :: solver
    integer(c_int), value :: part
    character(*), intent(in), optional :: boundary
    real(c_double), intent(in), optional :: centre(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    interface
      function in_c(solver, part, boundary, centre, values) result(answer) bind(c, &
          name='dge_solver_measure_reaction')
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: part
        character(kind=c_char), intent(in), optional :: boundary(*)
        real(c_double), intent(in), optional :: centre(*)
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    answer = in_c(solver%ptr, part, boundary_, centre, values)
  end function

  function dge_integrator_measure_reaction(integrator, boundary, centre, values) result(answer)
    type(dge_integrator), intent(in) :: integrator
    character(*), intent(in), optional :: boundary
    real(c_double), intent(in), optional :: centre(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    interface
      function in_c(integrator, boundary, centre, values) result(answer) bind(c, &
          name='dge_integrator_measure_reaction')
        import
        type(c_ptr), value :: integrator
        character(kind=c_char), intent(in), optional :: boundary(*)
        real(c_double), intent(in), optional :: centre(*)
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    answer = in_c(integrator%ptr, boundary_, centre, values)
  end function

  function dge_recorder_create_reaction(integrator, boundary, centre, interval, recorder) &
          result(answer)
    type(dge_integrator), intent(in) :: integrator
    character(*), intent(in), optional :: boundary
    real(c_double), intent(in), optional :: centre(*)
    real(c_double), value :: interval
    type(dge_recorder), intent(out) :: recorder
    integer(c_int) :: answer
    character(:), allocatable :: boundary_
    interface
      function in_c(integrator, boundary, centre, interval, recorder) result(answer) bind(c, &
          name='dge_recorder_create_reaction')
        import
        type(c_ptr), value :: integrator
        character(kind=c_char), intent(in), optional :: boundary(*)
        real(c_double), intent(in), optional :: centre(*)
        real(c_double), value :: interval
        type(dge_recorder), intent(out) :: recorder
        integer(c_int) :: answer
      end function
    end interface
    if (present(boundary)) boundary_ = trim(boundary) // c_null_char
    answer = in_c(integrator%ptr, boundary_, centre, interval, recorder)
  end function

  function dge_recorder_create(integrator, probe, quantity, interval, recorder) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_probe), intent(in) :: probe
    integer(c_int), value :: quantity
    real(c_double), value :: interval
    type(dge_recorder), intent(out) :: recorder
    integer(c_int) :: answer
    interface
      function in_c(integrator, probe, quantity, interval, recorder) result(answer) bind(c, &
          name='dge_recorder_create')
        import
        type(c_ptr), value :: integrator
        type(c_ptr), value :: probe
        integer(c_int), value :: quantity
        real(c_double), value :: interval
        type(dge_recorder), intent(out) :: recorder
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, probe%ptr, quantity, interval, recorder)
  end function

  subroutine dge_recorder_destroy(recorder)
    type(dge_recorder), intent(inout) :: recorder
    interface
      subroutine in_c(recorder) bind(c, name='dge_recorder_destroy')
        import
        type(c_ptr), value :: recorder
      end subroutine
    end interface
    call in_c(recorder%ptr)
    recorder%ptr = c_null_ptr
  end subroutine

  function dge_recorder_point_count(recorder) result(answer)
    type(dge_recorder), intent(in) :: recorder
    integer(c_int64_t) :: answer
    interface
      function in_c(recorder) result(answer) bind(c, name='dge_recorder_point_count')
        import
        type(c_ptr), value :: recorder
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(recorder%ptr)
  end function

  function dge_recorder_component_count(recorder) result(answer)
    type(dge_recorder), intent(in) :: recorder
    integer(c_int) :: answer
    interface
      function in_c(recorder) result(answer) bind(c, name='dge_recorder_component_count')
        import
        type(c_ptr), value :: recorder
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(recorder%ptr)
  end function

  function dge_recorder_row_count(recorder) result(answer)
    type(dge_recorder), intent(in) :: recorder
    integer(c_int64_t) :: answer
    interface
      function in_c(recorder) result(answer) bind(c, name='dge_recorder_row_count')
        import
        type(c_ptr), value :: recorder
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(recorder%ptr)
  end function

  function dge_recorder_times(recorder) result(answer)
    type(dge_recorder), intent(in) :: recorder
    real(c_double), pointer :: answer(:)
    type(c_ptr) :: address
    interface
      function in_c(recorder) result(answer) bind(c, name='dge_recorder_times')
        import
        type(c_ptr), value :: recorder
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(recorder%ptr)
    nullify(answer)
    if (c_associated(address)) call c_f_pointer(address, answer, [integer(c_int64_t) :: &
          dge_recorder_row_count(recorder)])
  end function

  function dge_recorder_values(recorder) result(answer)
    type(dge_recorder), intent(in) :: recorder
    real(c_double), pointer :: answer(:, :, :)
    type(c_ptr) :: address
    interface
      function in_c(recorder) result(answer) bind(c, name='dge_recorder_values')
        import
        type(c_ptr), value :: recorder
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(recorder%ptr)
    nullify(answer)
    if (c_associated(address)) call c_f_pointer(address, answer, [integer(c_int64_t) :: &
          dge_recorder_component_count(recorder), dge_recorder_point_count(recorder), &
          dge_recorder_row_count(recorder)])
  end function

  subroutine dge_recorder_clear(recorder)
    type(dge_recorder), intent(in) :: recorder
    interface
      subroutine in_c(recorder) bind(c, name='dge_recorder_clear')
        import
        type(c_ptr), value :: recorder
      end subroutine
    end interface
    call in_c(recorder%ptr)
  end subroutine

  function dge_sac_write(context, path, station, component, start, interval, count, values) &
          result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    character(*), intent(in) :: station
    character(*), intent(in) :: component
    real(c_double), value :: start
    real(c_double), value :: interval
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(context, path, station, component, start, interval, count, stride, values) &
          result(answer) bind(c, name='dge_sac_write')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        character(kind=c_char), intent(in) :: station(*)
        character(kind=c_char), intent(in) :: component(*)
        real(c_double), value :: start
        real(c_double), value :: interval
        integer(c_int64_t), value :: count
        integer(c_int64_t), value :: stride
        real(c_double), intent(in) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(path) // c_null_char, trim(station) // c_null_char, &
          trim(component) // c_null_char, start, interval, count, 1_c_int64_t, values)
  end function

  function dge_sac_header_create(context, header) result(answer)
    type(dge_context), intent(in) :: context
    type(dge_sac_header), intent(out) :: header
    integer(c_int) :: answer
    interface
      function in_c(context, header) result(answer) bind(c, name='dge_sac_header_create')
        import
        type(c_ptr), value :: context
        type(dge_sac_header), intent(out) :: header
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, header)
  end function

  subroutine dge_sac_header_destroy(header)
    type(dge_sac_header), intent(inout) :: header
    interface
      subroutine in_c(header) bind(c, name='dge_sac_header_destroy')
        import
        type(c_ptr), value :: header
      end subroutine
    end interface
    call in_c(header%ptr)
    header%ptr = c_null_ptr
  end subroutine

  function dge_sac_header_set_real(header, field, value) result(answer)
    type(dge_sac_header), intent(in) :: header
    character(*), intent(in) :: field
    real(c_double), value :: value
    integer(c_int) :: answer
    interface
      function in_c(header, field, value) result(answer) bind(c, name='dge_sac_header_set_real')
        import
        type(c_ptr), value :: header
        character(kind=c_char), intent(in) :: field(*)
        real(c_double), value :: value
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(header%ptr, trim(field) // c_null_char, value)
  end function

  function dge_sac_header_set_text(header, field, text) result(answer)
    type(dge_sac_header), intent(in) :: header
    character(*), intent(in) :: field
    character(*), intent(in) :: text
    integer(c_int) :: answer
    interface
      function in_c(header, field, text) result(answer) bind(c, name='dge_sac_header_set_text')
        import
        type(c_ptr), value :: header
        character(kind=c_char), intent(in) :: field(*)
        character(kind=c_char), intent(in) :: text(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(header%ptr, trim(field) // c_null_char, trim(text) // c_null_char)
  end function

  function dge_sac_header_set_origin(header, time, date) result(answer)
    type(dge_sac_header), intent(in) :: header
    real(c_double), value :: time
    real(c_double), value :: date
    integer(c_int) :: answer
    interface
      function in_c(header, time, date) result(answer) bind(c, name='dge_sac_header_set_origin')
        import
        type(c_ptr), value :: header
        real(c_double), value :: time
        real(c_double), value :: date
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(header%ptr, time, date)
  end function

  function dge_sac_header_write(header, path, start, interval, count, values) result(answer)
    type(dge_sac_header), intent(in) :: header
    character(*), intent(in) :: path
    real(c_double), value :: start
    real(c_double), value :: interval
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(header, path, start, interval, count, stride, values) result(answer) bind(c, &
          name='dge_sac_header_write')
        import
        type(c_ptr), value :: header
        character(kind=c_char), intent(in) :: path(*)
        real(c_double), value :: start
        real(c_double), value :: interval
        integer(c_int64_t), value :: count
        integer(c_int64_t), value :: stride
        real(c_double), intent(in) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(header%ptr, trim(path) // c_null_char, start, interval, count, 1_c_int64_t, &
          values)
  end function

  function dge_spectrum_find(context, interval, count, accelerations, damping, period_count, &
          periods, values) result(answer)
    type(dge_context), intent(in) :: context
    real(c_double), value :: interval
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: accelerations(*)
    real(c_double), value :: damping
    integer(c_int64_t), value :: period_count
    real(c_double), intent(in) :: periods(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(context, interval, count, stride, accelerations, damping, period_count, &
          periods, values) result(answer) bind(c, name='dge_spectrum_find')
        import
        type(c_ptr), value :: context
        real(c_double), value :: interval
        integer(c_int64_t), value :: count
        integer(c_int64_t), value :: stride
        real(c_double), intent(in) :: accelerations(*)
        real(c_double), value :: damping
        integer(c_int64_t), value :: period_count
        real(c_double), intent(in) :: periods(*)
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, interval, count, 1_c_int64_t, accelerations, damping, period_count, &
          periods, values)
  end function

  function dge_recorder_create_peaks(integrator, probe, recorder) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_probe), intent(in) :: probe
    type(dge_recorder), intent(out) :: recorder
    integer(c_int) :: answer
    interface
      function in_c(integrator, probe, recorder) result(answer) bind(c, &
          name='dge_recorder_create_peaks')
        import
        type(c_ptr), value :: integrator
        type(c_ptr), value :: probe
        type(dge_recorder), intent(out) :: recorder
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, probe%ptr, recorder)
  end function

  function dge_recorder_create_spectra(integrator, probe, damping, period_count, periods, &
          recorder) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_probe), intent(in) :: probe
    real(c_double), value :: damping
    integer(c_int64_t), value :: period_count
    real(c_double), intent(in) :: periods(*)
    type(dge_recorder), intent(out) :: recorder
    integer(c_int) :: answer
    interface
      function in_c(integrator, probe, damping, period_count, periods, recorder) result(answer) &
          bind(c, name='dge_recorder_create_spectra')
        import
        type(c_ptr), value :: integrator
        type(c_ptr), value :: probe
        real(c_double), value :: damping
        integer(c_int64_t), value :: period_count
        real(c_double), intent(in) :: periods(*)
        type(dge_recorder), intent(out) :: recorder
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, probe%ptr, damping, period_count, periods, recorder)
  end function

  function dge_recorder_get_peaks(recorder, quantity, peaks, horizontal_peaks) result(answer)
    type(dge_recorder), intent(in) :: recorder
    integer(c_int), value :: quantity
    real(c_double), intent(inout) :: peaks(*)
    real(c_double), intent(inout) :: horizontal_peaks(*)
    integer(c_int) :: answer
    interface
      function in_c(recorder, quantity, peaks, horizontal_peaks) result(answer) bind(c, &
          name='dge_recorder_get_peaks')
        import
        type(c_ptr), value :: recorder
        integer(c_int), value :: quantity
        real(c_double), intent(inout) :: peaks(*)
        real(c_double), intent(inout) :: horizontal_peaks(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(recorder%ptr, quantity, peaks, horizontal_peaks)
  end function

  function dge_recorder_get_spectra(recorder, values) result(answer)
    type(dge_recorder), intent(in) :: recorder
    real(c_double), intent(inout) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(recorder, values) result(answer) bind(c, name='dge_recorder_get_spectra')
        import
        type(c_ptr), value :: recorder
        real(c_double), intent(inout) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(recorder%ptr, values)
  end function

  function dge_snapshot_create(mesh, snapshot) result(answer)
    type(dge_mesh), intent(in) :: mesh
    type(dge_snapshot), intent(out) :: snapshot
    integer(c_int) :: answer
    interface
      function in_c(mesh, snapshot) result(answer) bind(c, name='dge_snapshot_create')
        import
        type(c_ptr), value :: mesh
        type(dge_snapshot), intent(out) :: snapshot
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(mesh%ptr, snapshot)
  end function

  subroutine dge_snapshot_destroy(snapshot)
    type(dge_snapshot), intent(inout) :: snapshot
    interface
      subroutine in_c(snapshot) bind(c, name='dge_snapshot_destroy')
        import
        type(c_ptr), value :: snapshot
      end subroutine
    end interface
    call in_c(snapshot%ptr)
    snapshot%ptr = c_null_ptr
  end subroutine

  function dge_snapshot_add_field(snapshot, name, field, quantity, model) result(answer)
    type(dge_snapshot), intent(in) :: snapshot
    character(*), intent(in), optional :: name
    type(dge_field), intent(in) :: field
    integer(c_int), value :: quantity
    type(dge_model), intent(in), optional :: model
    integer(c_int) :: answer
    character(:), allocatable :: name_
    type(c_ptr) :: model_
    interface
      function in_c(snapshot, name, field, quantity, model) result(answer) bind(c, &
          name='dge_snapshot_add_field')
        import
        type(c_ptr), value :: snapshot
        character(kind=c_char), intent(in), optional :: name(*)
        type(c_ptr), value :: field
        integer(c_int), value :: quantity
        type(c_ptr), value :: model
        integer(c_int) :: answer
      end function
    end interface
    if (present(name)) name_ = trim(name) // c_null_char
    model_ = c_null_ptr
    if (present(model)) model_ = model%ptr
    answer = in_c(snapshot%ptr, name_, field%ptr, quantity, model_)
  end function

  function dge_snapshot_set_cell_values(snapshot, name, values) result(answer)
    type(dge_snapshot), intent(in) :: snapshot
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(snapshot, name, values) result(answer) bind(c, &
          name='dge_snapshot_set_cell_values')
        import
        type(c_ptr), value :: snapshot
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(in) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(snapshot%ptr, trim(name) // c_null_char, values)
  end function

  function dge_snapshot_write(snapshot, path, time) result(answer)
    type(dge_snapshot), intent(in) :: snapshot
    character(*), intent(in) :: path
    real(c_double), value :: time
    integer(c_int) :: answer
    interface
      function in_c(snapshot, path, time) result(answer) bind(c, name='dge_snapshot_write')
        import
        type(c_ptr), value :: snapshot
        character(kind=c_char), intent(in) :: path(*)
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(snapshot%ptr, trim(path) // c_null_char, time)
  end function

  function dge_snapshot_add_to_series(snapshot, path, time) result(answer)
    type(dge_snapshot), intent(in) :: snapshot
    character(*), intent(in) :: path
    real(c_double), value :: time
    integer(c_int) :: answer
    interface
      function in_c(snapshot, path, time) result(answer) bind(c, &
          name='dge_snapshot_add_to_series')
        import
        type(c_ptr), value :: snapshot
        character(kind=c_char), intent(in) :: path(*)
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(snapshot%ptr, trim(path) // c_null_char, time)
  end function

  function dge_snapshot_write_series(snapshot, path) result(answer)
    type(dge_snapshot), intent(in) :: snapshot
    character(*), intent(in) :: path
    integer(c_int) :: answer
    interface
      function in_c(snapshot, path) result(answer) bind(c, name='dge_snapshot_write_series')
        import
        type(c_ptr), value :: snapshot
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(snapshot%ptr, trim(path) // c_null_char)
  end function

  function dge_stations_read_specfem(context, path, positions, stations) result(answer)
    type(dge_context), intent(in) :: context
    character(*), intent(in) :: path
    integer(c_int), value :: positions
    type(dge_stations), intent(out) :: stations
    integer(c_int) :: answer
    interface
      function in_c(context, path, positions, stations) result(answer) bind(c, &
          name='dge_stations_read_specfem')
        import
        type(c_ptr), value :: context
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int), value :: positions
        type(dge_stations), intent(out) :: stations
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(context%ptr, trim(path) // c_null_char, positions, stations)
  end function

  subroutine dge_stations_destroy(stations)
    type(dge_stations), intent(inout) :: stations
    interface
      subroutine in_c(stations) bind(c, name='dge_stations_destroy')
        import
        type(c_ptr), value :: stations
      end subroutine
    end interface
    call in_c(stations%ptr)
    stations%ptr = c_null_ptr
  end subroutine

  function dge_stations_count(stations) result(answer)
    type(dge_stations), intent(in) :: stations
    integer(c_int64_t) :: answer
    interface
      function in_c(stations) result(answer) bind(c, name='dge_stations_count')
        import
        type(c_ptr), value :: stations
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(stations%ptr)
  end function

  function dge_stations_get_entry(stations, index, network, name, line) result(answer)
    type(dge_stations), intent(in) :: stations
    integer(c_int64_t), value :: index
    character(:), allocatable, intent(out) :: network
    character(:), allocatable, intent(out) :: name
    integer(c_int64_t), intent(inout) :: line
    integer(c_int) :: answer
    type(c_ptr) :: network_
    type(c_ptr) :: name_
    interface
      function in_c(stations, index, network, name, line) result(answer) bind(c, &
          name='dge_stations_get_entry')
        import
        type(c_ptr), value :: stations
        integer(c_int64_t), value :: index
        type(c_ptr), intent(inout) :: network
        type(c_ptr), intent(inout) :: name
        integer(c_int64_t), intent(inout) :: line
        integer(c_int) :: answer
      end function
    end interface
    network_ = c_null_ptr
    name_ = c_null_ptr
    answer = in_c(stations%ptr, index, network_, name_, line)
    network = string_at(network_)
    name = string_at(name_)
  end function

  function dge_stations_find_points(stations, mesh, projection, points) result(answer)
    type(dge_stations), intent(in) :: stations
    type(dge_mesh), intent(in) :: mesh
    type(dge_projection), intent(in), optional :: projection
    real(c_double), intent(inout) :: points(*)
    integer(c_int) :: answer
    type(c_ptr) :: projection_
    interface
      function in_c(stations, mesh, projection, points) result(answer) bind(c, &
          name='dge_stations_find_points')
        import
        type(c_ptr), value :: stations
        type(c_ptr), value :: mesh
        type(c_ptr), value :: projection
        real(c_double), intent(inout) :: points(*)
        integer(c_int) :: answer
      end function
    end interface
    projection_ = c_null_ptr
    if (present(projection)) projection_ = projection%ptr
    answer = in_c(stations%ptr, mesh%ptr, projection_, points)
  end function

  function dge_surface_create(form, surface) result(answer)
    type(dge_form), intent(in) :: form
    type(dge_surface), intent(out) :: surface
    integer(c_int) :: answer
    interface
      function in_c(form, surface) result(answer) bind(c, name='dge_surface_create')
        import
        type(c_ptr), value :: form
        type(dge_surface), intent(out) :: surface
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, surface)
  end function

  subroutine dge_surface_destroy(surface)
    type(dge_surface), intent(inout) :: surface
    interface
      subroutine in_c(surface) bind(c, name='dge_surface_destroy')
        import
        type(c_ptr), value :: surface
      end subroutine
    end interface
    call in_c(surface%ptr)
    surface%ptr = c_null_ptr
  end subroutine

  function dge_surface_point_count(surface) result(answer)
    type(dge_surface), intent(in) :: surface
    integer(c_int64_t) :: answer
    interface
      function in_c(surface) result(answer) bind(c, name='dge_surface_point_count')
        import
        type(c_ptr), value :: surface
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(surface%ptr)
  end function

  function dge_surface_facet_count(surface) result(answer)
    type(dge_surface), intent(in) :: surface
    integer(c_int64_t) :: answer
    interface
      function in_c(surface) result(answer) bind(c, name='dge_surface_facet_count')
        import
        type(c_ptr), value :: surface
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(surface%ptr)
  end function

  function dge_surface_get_points(surface, points) result(answer)
    type(dge_surface), intent(in) :: surface
    real(c_double), intent(inout) :: points(*)
    integer(c_int) :: answer
    interface
      function in_c(surface, points) result(answer) bind(c, name='dge_surface_get_points')
        import
        type(c_ptr), value :: surface
        real(c_double), intent(inout) :: points(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(surface%ptr, points)
  end function

  function dge_surface_get_facets(surface, corners) result(answer)
    type(dge_surface), intent(in) :: surface
    integer(c_int64_t), intent(inout) :: corners(*)
    integer(c_int) :: answer
    interface
      function in_c(surface, corners) result(answer) bind(c, name='dge_surface_get_facets')
        import
        type(c_ptr), value :: surface
        integer(c_int64_t), intent(inout) :: corners(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(surface%ptr, corners)
  end function

  function dge_surface_set_values(surface, name, values) result(answer)
    type(dge_surface), intent(in) :: surface
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(*)
    integer(c_int) :: answer
    interface
      function in_c(surface, name, values) result(answer) bind(c, name='dge_surface_set_values')
        import
        type(c_ptr), value :: surface
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(in) :: values(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(surface%ptr, trim(name) // c_null_char, values)
  end function

  function dge_surface_write(surface, path) result(answer)
    type(dge_surface), intent(in) :: surface
    character(*), intent(in) :: path
    integer(c_int) :: answer
    interface
      function in_c(surface, path) result(answer) bind(c, name='dge_surface_write')
        import
        type(c_ptr), value :: surface
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(surface%ptr, trim(path) // c_null_char)
  end function

  function dge_adapter_create_static(form, time, adapter) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), value :: time
    type(dge_adapter), intent(out) :: adapter
    integer(c_int) :: answer
    interface
      function in_c(form, time, adapter) result(answer) bind(c, name='dge_adapter_create_static')
        import
        type(c_ptr), value :: form
        real(c_double), value :: time
        type(dge_adapter), intent(out) :: adapter
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, time, adapter)
  end function

  function dge_adapter_create_transient(integrator, adapter) result(answer)
    type(dge_integrator), intent(in) :: integrator
    type(dge_adapter), intent(out) :: adapter
    integer(c_int) :: answer
    interface
      function in_c(integrator, adapter) result(answer) bind(c, &
          name='dge_adapter_create_transient')
        import
        type(c_ptr), value :: integrator
        type(dge_adapter), intent(out) :: adapter
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(integrator%ptr, adapter)
  end function

  subroutine dge_adapter_destroy(adapter)
    type(dge_adapter), intent(inout) :: adapter
    interface
      subroutine in_c(adapter) bind(c, name='dge_adapter_destroy')
        import
        type(c_ptr), value :: adapter
      end subroutine
    end interface
    call in_c(adapter%ptr)
    adapter%ptr = c_null_ptr
  end subroutine

  function dge_adapter_set_tolerance(adapter, tolerance) result(answer)
    type(dge_adapter), intent(in) :: adapter
    real(c_double), value :: tolerance
    integer(c_int) :: answer
    interface
      function in_c(adapter, tolerance) result(answer) bind(c, name='dge_adapter_set_tolerance')
        import
        type(c_ptr), value :: adapter
        real(c_double), value :: tolerance
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr, tolerance)
  end function

  function dge_adapter_set_cell_limit(adapter, limit) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int64_t), value :: limit
    integer(c_int) :: answer
    interface
      function in_c(adapter, limit) result(answer) bind(c, name='dge_adapter_set_cell_limit')
        import
        type(c_ptr), value :: adapter
        integer(c_int64_t), value :: limit
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr, limit)
  end function

  function dge_adapter_set_indicator(adapter, indicator) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int), value :: indicator
    integer(c_int) :: answer
    interface
      function in_c(adapter, indicator) result(answer) bind(c, name='dge_adapter_set_indicator')
        import
        type(c_ptr), value :: adapter
        integer(c_int), value :: indicator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr, indicator)
  end function

  function dge_adapter_indicator(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_indicator')
        import
        type(c_ptr), value :: adapter
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_set_fraction(adapter, fraction) result(answer)
    type(dge_adapter), intent(in) :: adapter
    real(c_double), value :: fraction
    integer(c_int) :: answer
    interface
      function in_c(adapter, fraction) result(answer) bind(c, name='dge_adapter_set_fraction')
        import
        type(c_ptr), value :: adapter
        real(c_double), value :: fraction
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr, fraction)
  end function

  function dge_adapter_set_linear_solver(adapter, method) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int), value :: method
    integer(c_int) :: answer
    interface
      function in_c(adapter, method) result(answer) bind(c, name='dge_adapter_set_linear_solver')
        import
        type(c_ptr), value :: adapter
        integer(c_int), value :: method
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr, method)
  end function

  function dge_adapter_set_interval(adapter, interval) result(answer)
    type(dge_adapter), intent(in) :: adapter
    real(c_double), value :: interval
    integer(c_int) :: answer
    interface
      function in_c(adapter, interval) result(answer) bind(c, name='dge_adapter_set_interval')
        import
        type(c_ptr), value :: adapter
        real(c_double), value :: interval
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr, interval)
  end function

  function dge_adapter_set_initial(adapter, quantity, function, user) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int), value :: quantity
    procedure(dge_function) :: function
    type(c_ptr), intent(in), optional :: user
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(adapter, quantity, function, user) result(answer) bind(c, &
          name='dge_adapter_set_initial')
        import
        type(c_ptr), value :: adapter
        integer(c_int), value :: quantity
        type(c_funptr), value :: function
        type(c_ptr), value :: user
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(adapter%ptr, quantity, c_funloc(function), user_)
  end function

  function dge_adapter_refine(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_refine')
        import
        type(c_ptr), value :: adapter
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_solve(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_solve')
        import
        type(c_ptr), value :: adapter
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_advance(adapter, time) result(answer)
    type(dge_adapter), intent(in) :: adapter
    real(c_double), value :: time
    integer(c_int) :: answer
    interface
      function in_c(adapter, time) result(answer) bind(c, name='dge_adapter_advance')
        import
        type(c_ptr), value :: adapter
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr, time)
  end function

  function dge_adapter_outcome(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_outcome')
        import
        type(c_ptr), value :: adapter
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_relative_estimate(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    real(c_double) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_relative_estimate')
        import
        type(c_ptr), value :: adapter
        real(c_double) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_mesh_count(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int64_t) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_mesh_count')
        import
        type(c_ptr), value :: adapter
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_step_count(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    integer(c_int64_t) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_step_count')
        import
        type(c_ptr), value :: adapter
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_mean_unknown_count(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    real(c_double) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_mean_unknown_count')
        import
        type(c_ptr), value :: adapter
        real(c_double) :: answer
      end function
    end interface
    answer = in_c(adapter%ptr)
  end function

  function dge_adapter_mesh(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    type(dge_mesh) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_mesh')
        import
        type(c_ptr), value :: adapter
        type(c_ptr) :: answer
      end function
    end interface
    answer%ptr = in_c(adapter%ptr)
  end function

  function dge_adapter_model(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    type(dge_model) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_model')
        import
        type(c_ptr), value :: adapter
        type(c_ptr) :: answer
      end function
    end interface
    answer%ptr = in_c(adapter%ptr)
  end function

  function dge_adapter_space(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    type(dge_space) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_space')
        import
        type(c_ptr), value :: adapter
        type(c_ptr) :: answer
      end function
    end interface
    answer%ptr = in_c(adapter%ptr)
  end function

  function dge_adapter_form(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    type(dge_form) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_form')
        import
        type(c_ptr), value :: adapter
        type(c_ptr) :: answer
      end function
    end interface
    answer%ptr = in_c(adapter%ptr)
  end function

  function dge_adapter_estimator(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    type(dge_estimator) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_estimator')
        import
        type(c_ptr), value :: adapter
        type(c_ptr) :: answer
      end function
    end interface
    answer%ptr = in_c(adapter%ptr)
  end function

  function dge_adapter_solution(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    type(dge_field) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_solution')
        import
        type(c_ptr), value :: adapter
        type(c_ptr) :: answer
      end function
    end interface
    answer%ptr = in_c(adapter%ptr)
  end function

  function dge_adapter_integrator(adapter) result(answer)
    type(dge_adapter), intent(in) :: adapter
    type(dge_integrator) :: answer
    interface
      function in_c(adapter) result(answer) bind(c, name='dge_adapter_integrator')
        import
        type(c_ptr), value :: adapter
        type(c_ptr) :: answer
      end function
    end interface
    answer%ptr = in_c(adapter%ptr)
  end function

  function dge_dispersion_create(form, lattice, dispersion) result(answer)
    type(dge_form), intent(in) :: form
    real(c_double), intent(in) :: lattice(*)
    type(dge_dispersion), intent(out) :: dispersion
    integer(c_int) :: answer
    interface
      function in_c(form, lattice, dispersion) result(answer) bind(c, &
          name='dge_dispersion_create')
        import
        type(c_ptr), value :: form
        real(c_double), intent(in) :: lattice(*)
        type(dge_dispersion), intent(out) :: dispersion
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, lattice, dispersion)
  end function

  subroutine dge_dispersion_destroy(dispersion)
    type(dge_dispersion), intent(inout) :: dispersion
    interface
      subroutine in_c(dispersion) bind(c, name='dge_dispersion_destroy')
        import
        type(c_ptr), value :: dispersion
      end subroutine
    end interface
    call in_c(dispersion%ptr)
    dispersion%ptr = c_null_ptr
  end subroutine

  function dge_dispersion_find_stable_step(dispersion, step) result(answer)
    type(dge_dispersion), intent(in) :: dispersion
    real(c_double), intent(inout) :: step
    integer(c_int) :: answer
    interface
      function in_c(dispersion, step) result(answer) bind(c, &
          name='dge_dispersion_find_stable_step')
        import
        type(c_ptr), value :: dispersion
        real(c_double), intent(inout) :: step
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(dispersion%ptr, step)
  end function

  function dge_dispersion_measure_errors(dispersion, wave_vector, step, errors) result(answer)
    type(dge_dispersion), intent(in) :: dispersion
    real(c_double), intent(in) :: wave_vector(*)
    real(c_double), value :: step
    real(c_double), intent(inout) :: errors(*)
    integer(c_int) :: answer
    interface
      function in_c(dispersion, wave_vector, step, errors) result(answer) bind(c, &
          name='dge_dispersion_measure_errors')
        import
        type(c_ptr), value :: dispersion
        real(c_double), intent(in) :: wave_vector(*)
        real(c_double), value :: step
        real(c_double), intent(inout) :: errors(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(dispersion%ptr, wave_vector, step, errors)
  end function

  function dge_dispersion_mode_count(dispersion) result(answer)
    type(dge_dispersion), intent(in) :: dispersion
    integer(c_int64_t) :: answer
    interface
      function in_c(dispersion) result(answer) bind(c, name='dge_dispersion_mode_count')
        import
        type(c_ptr), value :: dispersion
        integer(c_int64_t) :: answer
      end function
    end interface
    answer = in_c(dispersion%ptr)
  end function

  function dge_dispersion_find_frequencies(dispersion, wave_vector, step, frequencies) &
          result(answer)
    type(dge_dispersion), intent(in) :: dispersion
    real(c_double), intent(in) :: wave_vector(*)
    real(c_double), value :: step
    real(c_double), intent(inout) :: frequencies(*)
    integer(c_int) :: answer
    interface
      function in_c(dispersion, wave_vector, step, frequencies) result(answer) bind(c, &
          name='dge_dispersion_find_frequencies')
        import
        type(c_ptr), value :: dispersion
        real(c_double), intent(in) :: wave_vector(*)
        real(c_double), value :: step
        real(c_double), intent(inout) :: frequencies(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(dispersion%ptr, wave_vector, step, frequencies)
  end function

  function dge_estimate_name(estimate) result(answer)
    integer(c_int), value :: estimate
    character(:), allocatable :: answer
    type(c_ptr) :: address
    interface
      function in_c(estimate) result(answer) bind(c, name='dge_estimate_name')
        import
        integer(c_int), value :: estimate
        type(c_ptr) :: answer
      end function
    end interface
    address = in_c(estimate)
    answer = string_at(address)
  end function

  function dge_estimator_create(form, indicator, estimator) result(answer)
    type(dge_form), intent(in) :: form
    integer(c_int), value :: indicator
    type(dge_estimator), intent(out) :: estimator
    integer(c_int) :: answer
    interface
      function in_c(form, indicator, estimator) result(answer) bind(c, &
          name='dge_estimator_create')
        import
        type(c_ptr), value :: form
        integer(c_int), value :: indicator
        type(dge_estimator), intent(out) :: estimator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(form%ptr, indicator, estimator)
  end function

  subroutine dge_estimator_destroy(estimator)
    type(dge_estimator), intent(inout) :: estimator
    interface
      subroutine in_c(estimator) bind(c, name='dge_estimator_destroy')
        import
        type(c_ptr), value :: estimator
      end subroutine
    end interface
    call in_c(estimator%ptr)
    estimator%ptr = c_null_ptr
  end subroutine

  function dge_estimator_assess_static(estimator, displacement, time) result(answer)
    type(dge_estimator), intent(in) :: estimator
    type(dge_field), intent(in) :: displacement
    real(c_double), value :: time
    integer(c_int) :: answer
    interface
      function in_c(estimator, displacement, time) result(answer) bind(c, &
          name='dge_estimator_assess_static')
        import
        type(c_ptr), value :: estimator
        type(c_ptr), value :: displacement
        real(c_double), value :: time
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(estimator%ptr, displacement%ptr, time)
  end function

  function dge_estimator_set_initial(estimator, quantity, exact, user) result(answer)
    type(dge_estimator), intent(in) :: estimator
    integer(c_int), value :: quantity
    procedure(dge_function) :: exact
    type(c_ptr), intent(in), optional :: user
    integer(c_int) :: answer
    type(c_ptr) :: user_
    interface
      function in_c(estimator, quantity, exact, user) result(answer) bind(c, &
          name='dge_estimator_set_initial')
        import
        type(c_ptr), value :: estimator
        integer(c_int), value :: quantity
        type(c_funptr), value :: exact
        type(c_ptr), value :: user
        integer(c_int) :: answer
      end function
    end interface
    user_ = c_null_ptr
    if (present(user)) user_ = user
    answer = in_c(estimator%ptr, quantity, c_funloc(exact), user_)
  end function

  function dge_estimator_set_stride(estimator, stride) result(answer)
    type(dge_estimator), intent(in) :: estimator
    integer(c_int64_t), value :: stride
    integer(c_int) :: answer
    interface
      function in_c(estimator, stride) result(answer) bind(c, name='dge_estimator_set_stride')
        import
        type(c_ptr), value :: estimator
        integer(c_int64_t), value :: stride
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(estimator%ptr, stride)
  end function

  function dge_estimator_follow(estimator, integrator) result(answer)
    type(dge_estimator), intent(in) :: estimator
    type(dge_integrator), intent(in) :: integrator
    integer(c_int) :: answer
    interface
      function in_c(estimator, integrator) result(answer) bind(c, name='dge_estimator_follow')
        import
        type(c_ptr), value :: estimator
        type(c_ptr), value :: integrator
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(estimator%ptr, integrator%ptr)
  end function

  function dge_estimator_get_estimate(estimator, estimate, value) result(answer)
    type(dge_estimator), intent(in) :: estimator
    integer(c_int), value :: estimate
    real(c_double), intent(inout) :: value
    integer(c_int) :: answer
    interface
      function in_c(estimator, estimate, value) result(answer) bind(c, &
          name='dge_estimator_get_estimate')
        import
        type(c_ptr), value :: estimator
        integer(c_int), value :: estimate
        real(c_double), intent(inout) :: value
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(estimator%ptr, estimate, value)
  end function

  function dge_estimator_get_indicators(estimator, indicators) result(answer)
    type(dge_estimator), intent(in) :: estimator
    real(c_double), intent(inout) :: indicators(*)
    integer(c_int) :: answer
    interface
      function in_c(estimator, indicators) result(answer) bind(c, &
          name='dge_estimator_get_indicators')
        import
        type(c_ptr), value :: estimator
        real(c_double), intent(inout) :: indicators(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(estimator%ptr, indicators)
  end function

  function dge_estimator_mark(estimator, fraction, marks) result(answer)
    type(dge_estimator), intent(in) :: estimator
    real(c_double), value :: fraction
    integer(c_int8_t), intent(inout) :: marks(*)
    integer(c_int) :: answer
    interface
      function in_c(estimator, fraction, marks) result(answer) bind(c, name='dge_estimator_mark')
        import
        type(c_ptr), value :: estimator
        real(c_double), value :: fraction
        integer(c_int8_t), intent(inout) :: marks(*)
        integer(c_int) :: answer
      end function
    end interface
    answer = in_c(estimator%ptr, fraction, marks)
  end function

end module
