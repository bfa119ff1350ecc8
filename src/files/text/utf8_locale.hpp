#pragma once

#include <clocale>

namespace edas {

/// While it lives, the C library takes this thread's text for UTF-8, whatever the user's locale. On
/// a system without the locale C.UTF-8, it changes nothing.
class Utf8Locale {
 public:
  Utf8Locale() : earlier_(uselocale(utf8())) {}
  ~Utf8Locale() { uselocale(earlier_); }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  static locale_t utf8() {
    static const locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale;
  }

  locale_t earlier_;
};

}  // namespace edas
