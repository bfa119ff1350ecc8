#include "edas/run.hpp"

int main(int argc, char** argv) { return edas::command_line(argc, argv); }
