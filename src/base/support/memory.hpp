#pragma once

#include <string>
#include <string_view>

namespace edas {

/// The lesser of physical memory and the control group's limit, which all the processes here share.
/// Sizes are doubles so that absurd products cannot overflow.
double machine_memory();

/// What `ulimit -v` allows each process; infinite without it.
double address_space_limit();

/// The lesser of the two.
double memory_limit();

/// The most that this process has held so far, or 0 where the system does not say.
double peak_memory();

/// For example "1.5 GB".
std::string format_bytes(double bytes);

/// Throws an InputError "<what> needs about X of memory, but ... <cure>" when `bytes` cannot fit.
void require_memory(double bytes, std::string_view what, std::string_view cure);

}  // namespace edas
