! A building, which is a mass on a spring, sways on a wide foundation. This program integrates the
! building, and the library the soil below it. In each step the soil gives the foundation's
! displacement, and the building gives back its traction.
!
! The soil carries a shear wave away, so it acts as a dashpot of rho vs for each unit of area. The
! spring's force must therefore be a damped sine, and must reach the bottom after depth / vs.
!
!     gfortran "$(pkg-config --variable=includedir dgelastic)/dgelastic.f90" foundation.f90 \
!         $(pkg-config --cflags --libs dgelastic) -o foundation && ./foundation
program foundation
  use, intrinsic :: iso_c_binding
  use dgelastic
  implicit none

  real(c_double), parameter :: rho = 1800, vp = 400, vs = 200, width = 10, depth = 20
  real(c_double), parameter :: mass = 5d4, stiffness = 3d7, kick = 0.1d0, dt = 2d-4
  type(dge_context) :: context
  type(dge_mesh) :: mesh
  type(dge_material) :: soil
  type(dge_forcing) :: load
  type(dge_model) :: model
  type(dge_space) :: space
  type(dge_form) :: form
  type(dge_integrator) :: run
  type(dge_coupler) :: footing
  type(dge_probe) :: probe
  type(dge_recorder) :: motion, bottom
  real(c_double), allocatable :: points(:, :), weights(:), traction(:, :)
  real(c_double), pointer :: rows(:, :, :)
  real(c_double) :: x, velocity, force, errors(2)
  integer(c_int64_t) :: count
  integer :: step

  call check(dge_context_create(context))
  call check(dge_mesh_create_box(context, 2, [0d0, -depth], [width, 0d0], &
                                 [integer(c_int64_t) :: 2, 16], DGE_BOX_TENSOR, mesh))
  call check(dge_material_create_speeds(context, rho, vp, vs, soil))
  call check(dge_forcing_create_coupled(context, load))
  call check(dge_model_create(mesh, model))
  call check(dge_model_set_material(model, material=soil))
  call check(dge_model_set_fixed(model, components=DGE_COMPONENT_Y))
  call check(dge_model_set_traction(model, 'ymax', load))
  call check(dge_model_set_absorbing(model, 'ymin'))
  call check(dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 4, space))
  call check(dge_form_create(space, model, form))
  call check(dge_integrator_create(form, DGE_SCHEME_LEAPFROG, run))
  call check(dge_integrator_set_step_length(run, dt))

  ! The coupler lists the points that take the traction, and a recorder reads the motion there.
  call check(dge_coupler_create(run, load, footing))
  count = dge_coupler_point_count(footing)
  allocate(points(2, count), weights(count), traction(2, count), source=0d0)
  call check(dge_coupler_get_points(footing, points, weights=weights))
  call check(dge_probe_create(space, count, points, probe))
  call check(dge_recorder_create(run, probe, DGE_QUANTITY_DISPLACEMENT, 0d0, motion))
  call check(dge_recorder_create_reaction(run, 'ymin', interval=0.01d0, recorder=bottom))

  x = 0
  velocity = kick
  force = 0
  errors = 0
  do step = 1, 5000
    ! Leap-frog takes the traction at the start of a step, so the loop needs no iteration.
    traction(1, :) = force / width
    call check(dge_coupler_set_values(footing, dge_integrator_time(run), traction))
    call dge_recorder_clear(motion)
    call check(dge_integrator_step(run))
    velocity = velocity - dt * force / mass
    x = x + dt * velocity

    rows => dge_recorder_values(motion) ! (component, point, row)
    force = stiffness * (x - dot_product(weights, rows(1, :, size(rows, 3))) / width)
    errors(1) = max(errors(1), abs(force - exact_force(step * dt)))
  end do

  ! The bottom pushes back with the force that reaches it.
  rows => dge_recorder_values(bottom)
  errors(2) = maxval(abs(rows(1, 1, :) + exact_force(dge_recorder_times(bottom) - depth / vs)))
  errors = errors / (kick * sqrt(stiffness * mass))
  print '(a, es8.2)', 'relative error of the force in the spring: ', errors(1)
  print '(a, es8.2)', 'relative error of the reaction at the bottom: ', errors(2)
  if (.not. (errors(1) < 1d-4 .and. errors(2) < 1d-2)) error stop 'that is too large'

  call dge_recorder_destroy(bottom)
  call dge_recorder_destroy(motion)
  call dge_probe_destroy(probe)
  call dge_coupler_destroy(footing)
  call dge_integrator_destroy(run)
  call dge_form_destroy(form)
  call dge_space_destroy(space)
  call dge_model_destroy(model)
  call dge_forcing_destroy(load)
  call dge_material_destroy(soil)
  call dge_mesh_destroy(mesh)
  call dge_context_destroy(context)

contains

  elemental real(c_double) function exact_force(time)
    real(c_double), intent(in) :: time
    real(c_double), parameter :: decay = stiffness / (2 * rho * vs * width)
    real(c_double), parameter :: omega = sqrt(stiffness / mass - decay**2)
    exact_force = stiffness * kick / omega * exp(-decay * time) * sin(omega * max(time, 0d0))
  end function

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status /= DGE_OK) error stop dge_status_text(status) // ': ' // dge_context_error(context)
  end subroutine

end program
