# System packages only: configuring never downloads. scripts/packages lists their Debian names.

# Makes the target escalier_dependency::NAME from a header and any libraries.
function(escalier_find name package header)
  find_path(ESCALIER_${name}_INCLUDE ${header})
  set(found ${ESCALIER_${name}_INCLUDE})
  set(libraries)
  foreach(library IN LISTS ARGN)
    find_library(ESCALIER_${library}_LIBRARY ${library})
    list(APPEND libraries ${ESCALIER_${library}_LIBRARY})
  endforeach()
  if("${found};${libraries}" MATCHES "NOTFOUND")
    message(FATAL_ERROR "${name} was not found. On Debian and Ubuntu, install ${package}; "
                        "scripts/build installs everything that is needed.")
  endif()
  add_library(escalier_dependency::${name} INTERFACE IMPORTED)
  target_include_directories(escalier_dependency::${name} INTERFACE ${found})
  target_link_libraries(escalier_dependency::${name} INTERFACE ${libraries})
endfunction()

escalier_find(gmp libgmp-dev gmpxx.h gmpxx gmp)
escalier_find(ntl libntl-dev NTL/ZZ.h ntl)
escalier_find(flint libflint-dev flint/fmpz_mpoly.h flint)
escalier_find(highway libhwy-dev hwy/highway.h)
escalier_find(json nlohmann-json3-dev nlohmann/json.hpp)
escalier_find(cli11 libcli11-dev CLI/App.hpp)
escalier_find(fmt libfmt-dev fmt/core.h fmt)
escalier_find(utf8proc libutf8proc-dev utf8proc.h utf8proc)
find_package(OpenMP REQUIRED COMPONENTS CXX)
