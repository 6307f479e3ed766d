! The basis of x^2 - y, x*y - 1 through the C interface, one term to a line.
program basis_example
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    type(c_ptr) function escalier_context_create() bind(c)
      import
    end function
    subroutine escalier_context_destroy(context) bind(c)
      import
      type(c_ptr), value :: context
    end subroutine
    integer(c_int) function escalier_system_create(context, variables, field, order, polynomials, &
        lengths, exponents, numerators, denominators, system) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_size_t), value :: variables, polynomials
      character(kind=c_char), intent(in) :: field(*), order(*)
      integer(c_size_t), intent(in) :: lengths(*)
      integer(c_int32_t), intent(in) :: exponents(variables, *)
      integer(c_int64_t), intent(in) :: numerators(*)
      integer(c_int64_t), intent(in), optional :: denominators(*)
      type(c_ptr), intent(out) :: system
    end function
    subroutine escalier_system_destroy(system) bind(c)
      import
      type(c_ptr), value :: system
    end subroutine
    integer(c_int) function escalier_basis(context, system, basis) bind(c)
      import
      type(c_ptr), value :: context, system
      type(c_ptr), intent(out) :: basis
    end function
    integer(c_int) function escalier_system_size(context, system, polynomials, terms) bind(c)
      import
      type(c_ptr), value :: context, system
      integer(c_size_t), intent(out) :: polynomials, terms
    end function
    integer(c_int) function escalier_system_read(context, system, lengths, exponents, numerators, &
        denominators) bind(c)
      import
      type(c_ptr), value :: context, system
      integer(c_size_t), intent(out) :: lengths(*)
      integer(c_int32_t), intent(out) :: exponents(*)
      integer(c_int64_t), intent(out) :: numerators(*)
      integer(c_int64_t), intent(out), optional :: denominators(*)
    end function
  end interface

  type(c_ptr) :: context, system, basis
  integer(c_size_t) :: polynomials, terms, i, term
  integer(c_size_t), allocatable :: lengths(:)
  integer(c_int32_t), allocatable :: exponents(:, :)
  integer(c_int64_t), allocatable :: numerators(:)

  context = escalier_context_create()
  call check(escalier_system_create(context, 2_c_size_t, 'Q'//c_null_char, 'grevlex'//c_null_char, &
      2_c_size_t, [integer(c_size_t) :: 2, 2], [integer(c_int32_t) :: 2, 0, 0, 1, 1, 1, 0, 0], &
      [integer(c_int64_t) :: 1, -1, 1, -1], system=system))
  call check(escalier_basis(context, system, basis))
  call check(escalier_system_size(context, basis, polynomials, terms))
  allocate (lengths(polynomials), exponents(2, terms), numerators(terms))
  call check(escalier_system_read(context, basis, lengths, exponents, numerators))
  do i = 1, polynomials
    do term = sum(lengths(:i - 1)) + 1, sum(lengths(:i))
      print '("element ", i0, ": ", i0, " x^", i0, " y^", i0)', i, numerators(term), exponents(:, term)
    end do
  end do

  deallocate (lengths, exponents, numerators)
  call escalier_system_destroy(basis)
  call escalier_system_destroy(system)
  call escalier_context_destroy(context)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status /= 0) error stop status
  end subroutine
end program
