# keel_find_archives(RESULT LIBRARIES...): what links those libraries, SuiteSparse, the BLAS and the
# compiler's runtime statically, or nothing if that does not work here.

include(CheckCXXSourceCompiles)

function(keel_find_archives result)
  set(${result} "" PARENT_SCOPE)
  set(archives "")
  foreach(library IN LISTS ARGN KeelNumerics_LIBRARIES)
    cmake_path(REPLACE_EXTENSION library "${CMAKE_STATIC_LIBRARY_SUFFIX}")
    if(NOT EXISTS "${library}")
      return()
    endif()
    list(APPEND archives "${library}")
  endforeach()

  set(calls dgemm_ amd_2)
  if(KEEL_GPL_LIBRARIES)
    list(APPEND calls cholmod_l_factorize cholmod_l_analyze dsytrf_)
    # CHOLMOD refers to METIS, which Debian ships only as a shared library.
    find_library(KEEL_METIS_LIBRARY NAMES metis libmetis.so.5)
    mark_as_advanced(KEEL_METIS_LIBRARY)
    if(KEEL_METIS_LIBRARY)
      list(APPEND archives "${KEEL_METIS_LIBRARY}")
    endif()
    # Keel's references to OpenMP are weak, and would not pull its functions out of the archive.
    list(APPEND archives -Wl,-u,omp_set_max_active_levels -l:libgomp.a -l:libgfortran.a)
  endif()
  list(APPEND archives m ${CMAKE_DL_LIBS} -pthread -static-libstdc++ -static-libgcc -no-pie)

  list(JOIN calls "(), " calls)
  set(CMAKE_REQUIRED_LIBRARIES ${archives})
  check_cxx_source_compiles("extern \"C\" void ${calls}(); int main() { ${calls}(); }"
                            KEEL_ARCHIVES_LINK_GPL_${KEEL_GPL_LIBRARIES})
  if(KEEL_ARCHIVES_LINK_GPL_${KEEL_GPL_LIBRARIES})
    set(${result} "${archives}" PARENT_SCOPE)
  endif()
endfunction()
