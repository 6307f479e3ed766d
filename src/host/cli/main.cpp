#include "cli/program.hpp"

#include "cli/files.hpp"

int main(int argc, char** argv) {
  escalier::cli::reserve_standard_descriptors();
  return escalier::cli::run_program(argc, argv);
}
