! Each way in which an argument or a result crosses between Fortran and C.
module callbacks
  use, intrinsic :: iso_c_binding
  use dgelastic
  implicit none
  character(:), allocatable :: last_stage

contains

  ! The vector user * (x, y), or on a boundary user * normal.
  integer(c_int) function outward(user, count, points, normals, time, values) bind(c)
    type(c_ptr), value :: user
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(in), optional :: normals(*)
    real(c_double), value :: time
    real(c_double), intent(inout) :: values(*)
    real(c_double), pointer :: factor
    call c_f_pointer(user, factor)
    values(:2 * count) = factor * points(:2 * count)
    if (present(normals)) values(:2 * count) = factor * normals(:2 * count)
    outward = merge(DGE_OK, DGE_ERROR_CALLBACK, time < 1)
  end function

  integer(c_int) function cancel(user, stage, fraction) bind(c)
    type(c_ptr), value :: user
    character(kind=c_char), intent(in) :: stage(*)
    real(c_double), value :: fraction
    if (c_associated(user) .or. fraction < 0 .or. fraction > 1) error stop 'progress'
    last_stage = dge_string(stage)
    cancel = DGE_ERROR_CANCELLED
  end function

end module

program binding
  use callbacks
  implicit none

  integer, parameter :: long = c_int64_t
  type(dge_context) :: context
  type(dge_mesh) :: mesh
  type(dge_material) :: material
  type(dge_model) :: model
  type(dge_space) :: space
  type(dge_form) :: form

  call ok(dge_context_create(context))
  call check_strings()
  call check_mesh()
  call ok(dge_material_create_lame(context, 3d0, 1d0, 1d0, material))
  call ok(dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 2, space))
  call ok(dge_model_create(mesh, model))
  call ok(dge_model_set_material(model, material=material))
  call check_functions()
  call check_shot()
  call check_matrix()
  call check_progress()
  call check_gradient()
  call check_sac()

  call dge_mesh_destroy(mesh)
  call expect(.not. c_associated(mesh%ptr), 'a destroyed handle is null')
  call dge_mesh_destroy(mesh)

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop what
  end subroutine

  subroutine ok(status)
    integer(c_int), intent(in) :: status
    if (status /= DGE_OK) error stop dge_context_error(context)
  end subroutine

  subroutine check_strings()
    character(40) :: padded
    padded = 'no such.msh'
    call expect(len(dge_context_error(context)) == 0, 'an empty string')
    call expect(len(dge_quantity_name(-1)) == 0, 'a null string')
    call expect(dge_quantity_name(DGE_QUANTITY_STRESS) // '.' == 'stress.', 'a string')
    call expect(dge_mesh_read(context, padded, mesh) == DGE_ERROR_FILE, 'a status')
    call expect(index(dge_context_error(context), 'no such.msh') > 0, 'a path')
    call expect(index(dge_context_error(context), '.msh  ') == 0, 'trailing blanks')
  end subroutine

  ! The rectangle from (0, 0) to (2, 1), in two cells.
  subroutine check_mesh()
    real(c_double), parameter :: nodes(2, 6) = reshape([0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1], [2, 6])
    integer(long), parameter :: cells(4, 2) = reshape([0, 1, 4, 3, 1, 2, 5, 4], [4, 2])
    real(c_double) :: centres(2, 2), diameter
    integer(long) :: count
    integer(long), pointer :: members(:)
    character(:), allocatable :: name

    call ok(dge_mesh_create(context, 2, 6_long, nodes, 2_long, &
                            spread(DGE_SHAPE_QUADRILATERAL, 1, 2), [0_long, 4_long, 8_long], &
                            cells, mesh))
    call ok(dge_mesh_get_cell(mesh, 1_long, centre=centres(2, :)))
    call expect(norm2(centres(2, :) - [1.5d0, 0.5d0]) < 1d-12, 'an output with a stride')
    call ok(dge_mesh_get_cell(mesh, 1_long, diameter=diameter))
    call expect(abs(diameter - sqrt(2d0)) < 1d-12, 'a scalar output')

    call ok(dge_mesh_add_group(mesh, DGE_GROUP_REGION, 'east side  ', 0_long, 1_long, [1_long]))
    call ok(dge_mesh_add_group(mesh, DGE_GROUP_REGION, tag=7_long, count=1_long, members=[0_long]))
    call ok(dge_mesh_get_group(mesh, DGE_GROUP_REGION, 0_long, name, count=count, &
                               members=members))
    call expect(name // '.' == 'east side.', 'a string as an output')
    call expect(size(members) == 1 .and. all(members == 1), 'a lent array as an output')
    call ok(dge_mesh_get_group(mesh, DGE_GROUP_REGION, 1_long, name, count=count))
    call expect(name == '7', 'an absent string')
  end subroutine

  subroutine check_functions()
    real(c_double), target :: factor = 3
    type(dge_forcing) :: tension
    type(dge_field) :: field
    real(c_double), pointer :: u(:)
    real(c_double), allocatable :: load(:)
    real(c_double) :: norm

    call ok(dge_forcing_create_shape(context, outward, c_loc(factor), forcing=tension))
    call ok(dge_model_set_traction(model, traction=tension))
    call ok(dge_form_create(space, model, form))
    call ok(dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, field))
    call ok(dge_field_project(field, outward, c_loc(factor), 0d0))
    u => dge_field_coefficients(field)
    u = u / factor
    call ok(dge_field_measure_error(field, time=0d0, error=norm))
    call expect(abs(norm**2 - 10d0 / 3) < 1d-12, 'writing to a lent array')

    ! The flux of (x, y) through the boundary is twice the area.
    allocate(load(size(u)))
    call ok(dge_form_evaluate_load(form, 0d0, load))
    call expect(abs(dot_product(load, u) - 4 * factor) < 1d-12, 'normals in a callback')
    call expect(dge_field_project(field, outward, c_loc(factor), 2d0) == DGE_ERROR_CALLBACK, &
                'a callback that fails')
  end subroutine

  ! The basis functions add up to 1, and the model's traction to 0.
  subroutine check_shot()
    type(dge_model) :: shot
    real(c_double) :: load(30)
    call ok(dge_model_create_shot(model, shot))
    call ok(dge_model_add_force(shot, [0.3d0, 0.4d0], [2d0, 5d0]))
    call ok(dge_form_set_sources(form, shot))
    call dge_model_destroy(shot)
    call ok(dge_form_evaluate_load(form, 0d0, load))
    call expect(abs(sum(load) - 7) < 1d-12, 'the sources of a shot')
  end subroutine

  subroutine check_matrix()
    type(dge_matrix) :: mass
    call ok(dge_form_export(form, DGE_TERM_MASS, mass))
    call expect(size(dge_matrix_offsets(mass)) == 31, 'offsets')
    call expect(maxval(dge_matrix_columns(mass)) == 29, 'columns')
    call expect(abs(sum(dge_matrix_values(mass)) - 12) < 1d-12, 'the mass, once for each axis')
    call dge_matrix_destroy(mass)
    call expect(.not. associated(dge_matrix_values(mass)), 'a null array')
  end subroutine

  subroutine check_progress()
    type(dge_integrator) :: run
    type(dge_checkpoint) :: checkpoint
    real(c_double) :: reaction(3)
    call ok(dge_integrator_create(form, DGE_SCHEME_LEAPFROG, run))
    call ok(dge_context_set_progress(context, cancel))
    call expect(dge_integrator_advance(run, 100d0) == DGE_ERROR_CANCELLED, 'cancelling')
    call expect(len(last_stage) > 0 .and. index(last_stage, c_null_char) == 0, 'a stage')
    call ok(dge_context_set_progress(context))
    call ok(dge_checkpoint_create(run, checkpoint))
    call ok(dge_checkpoint_save(checkpoint))
    call ok(dge_integrator_advance(run, 100d0))
    call ok(dge_checkpoint_restore(checkpoint))
    call expect(dge_integrator_time(run) < 100, 'a saved state')
    call ok(dge_integrator_measure_reaction(run, centre=[1d0, 1d0], values=reaction))
    call expect(all(abs(reaction) < 1d-12), 'the reaction of an even tension')
  end subroutine

  ! Half the sum of the squared records is quadratic in the force, and falls with the square of the
  ! density if the speeds stay.
  subroutine check_gradient()
    integer(c_int), parameter :: speeds = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS
    real(c_double), parameter :: rows(3, 2) = reshape([2, 2, 1, 3, 4, 2], [3, 2])
    real(c_double), parameter :: force(2) = [1, -2]
    type(dge_model) :: by_cell
    type(dge_form) :: shaken
    type(dge_integrator) :: run
    type(dge_probe) :: probe
    type(dge_recorder) :: trace
    type(dge_gradient) :: gradient
    real(c_double) :: of_cells(3, 2), of_force(2), squares

    call ok(dge_model_create(mesh, by_cell))
    call ok(dge_model_set_cell_properties(by_cell, speeds, rows))
    call ok(dge_model_add_force(by_cell, [0.3d0, 0.4d0], force))
    call ok(dge_form_create(space, by_cell, shaken))
    call ok(dge_integrator_create(shaken, DGE_SCHEME_LEAPFROG, run))
    call ok(dge_integrator_set_end_time(run, 1d0))
    call ok(dge_probe_create(space, 1_long, [1.6d0, 0.7d0], probe))
    call ok(dge_recorder_create(run, probe, DGE_QUANTITY_VELOCITY, 0.1d0, trace))
    call ok(dge_gradient_create(run, gradient))
    call ok(dge_integrator_advance(run, 1d0))
    call ok(dge_gradient_set_adjoint_source(gradient, trace, dge_recorder_values(trace)))
    call ok(dge_gradient_find_cells(gradient, speeds, of_cells))
    call ok(dge_gradient_find_source(gradient, 0_long, vector=of_force))
    squares = sum(dge_recorder_values(trace)**2)
    call expect(abs(dot_product(of_force, force) / squares - 1) < 1d-10, 'a source''s gradient')
    call expect(abs(dot_product(of_cells(1, :), rows(1, :)) / squares + 1) < 1d-10, 'by cell')
  end subroutine

  ! The samples follow a header of 632 bytes.
  subroutine check_sac()
    real(c_double), parameter :: rows(2, 3) = reshape([1, 2, 3, 4, 5, 6], [2, 3])
    real(c_float) :: samples(3)
    integer :: unit
    call ok(dge_sac_write(context, 'row.sac', 'A', 'Y', 0d0, 1d0, 3_long, rows(2, :)))
    open(newunit=unit, file='row.sac', access='stream', status='old')
    read(unit, pos=633) samples
    close(unit, status='delete')
    call expect(all(nint(samples) == [2, 4, 6]), 'a section as a seismogram')
  end subroutine

end program
