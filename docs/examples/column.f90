! A pulse of pressure, given by a callback, runs down a column of rock between sliding walls. The
! particle velocity below must be the pressure over the impedance, delayed by the travel time.
!
!     gfortran "$(pkg-config --variable=includedir dgelastic)/dgelastic.f90" column.f90 \
!         $(pkg-config --cflags --libs dgelastic) -o column && ./column
module pulses
  use, intrinsic :: iso_c_binding
  use dgelastic
  implicit none

  type :: pulse
    real(c_double) :: peak, delay, width
  end type

contains

  elemental real(c_double) function pressure(p, time)
    type(pulse), intent(in) :: p
    real(c_double), intent(in) :: time
    pressure = p%peak * exp(-((time - p%delay) / p%width)**2)
  end function

  ! A dge_time_function. `user` is the address that was given with it.
  integer(c_int) function pressure_signal(user, time, value) bind(c)
    type(c_ptr), value :: user
    real(c_double), value :: time
    real(c_double), intent(inout) :: value
    type(pulse), pointer :: p
    call c_f_pointer(user, p)
    value = pressure(p, time)
    pressure_signal = DGE_OK
  end function

end module

program column
  use pulses
  implicit none

  real(c_double), parameter :: rho = 2000, vp = 3000, vs = 1700, depth = 600
  type(pulse), target :: blow = pulse(peak=1d6, delay=0.12d0, width=0.03d0)
  type(dge_context) :: context
  type(dge_mesh) :: mesh
  type(dge_material) :: rock
  type(dge_signal) :: signal
  type(dge_forcing) :: push
  type(dge_model) :: model
  type(dge_space) :: space
  type(dge_form) :: form
  type(dge_integrator) :: run
  type(dge_probe) :: probe
  type(dge_recorder) :: trace
  real(c_double), pointer :: times(:), velocity(:, :, :)
  real(c_double) :: error

  call check(dge_context_create(context))
  call check(dge_mesh_create_box(context, 2, [0d0, -1000d0], [50d0, 0d0], &
                                 [integer(c_int64_t) :: 1, 20], DGE_BOX_TENSOR, mesh))
  call check(dge_material_create_speeds(context, rho, vp, vs, rock))
  call check(dge_signal_create_function(context, pressure_signal, c_loc(blow), signal))
  call check(dge_forcing_create_constant(context, 2, [0d0, -1d0], signal, push))

  ! Where C takes NULL, leave the argument out: no region or boundary means the default.
  call check(dge_model_create(mesh, model))
  call check(dge_model_set_material(model, material=rock))
  call check(dge_model_set_fixed(model, components=DGE_COMPONENT_X))
  call check(dge_model_set_traction(model, 'ymax', push))
  call check(dge_model_set_absorbing(model, 'ymin'))

  call check(dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 4, space))
  call check(dge_form_create(space, model, form))
  call check(dge_integrator_create(form, DGE_SCHEME_AUTO, run))
  call check(dge_integrator_set_end_time(run, 0.8d0))
  call check(dge_integrator_set_tolerance(run, 1d-3))
  call check(dge_probe_create(space, 1_c_int64_t, [25d0, -depth], probe))
  call check(dge_recorder_create(run, probe, DGE_QUANTITY_VELOCITY, 0.002d0, trace))
  call check(dge_integrator_advance(run, 0.8d0))

  times => dge_recorder_times(trace)
  velocity => dge_recorder_values(trace) ! (component, point, row)
  error = norm2(rho * vp * velocity(2, 1, :) + pressure(blow, times - depth / vp)) &
          / norm2(pressure(blow, times - depth / vp))
  print '(a, es8.2)', 'relative error of the seismogram: ', error
  if (.not. error < 2d-3) error stop 'that is too large'

  call dge_recorder_destroy(trace)
  call dge_probe_destroy(probe)
  call dge_integrator_destroy(run)
  call dge_form_destroy(form)
  call dge_space_destroy(space)
  call dge_model_destroy(model)
  call dge_forcing_destroy(push)
  call dge_signal_destroy(signal)
  call dge_material_destroy(rock)
  call dge_mesh_destroy(mesh)
  call dge_context_destroy(context)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status /= DGE_OK) error stop dge_status_text(status) // ': ' // dge_context_error(context)
  end subroutine

end program
