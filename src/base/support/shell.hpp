// For messages that recommend a command, which must work when it is pasted.
#pragma once

#include <string>

namespace edas {

/// In quotes, where a shell needs them.
std::string shell_word(const std::string& word);

/// The program as it was started, such as build/edas. Within another program, it is plain "edas".
std::string edas_command();

}  // namespace edas
