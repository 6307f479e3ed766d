#include "cli/program.hpp"

int main(int argc, char** argv) { return escalier::cli::run_program(argc, argv); }
