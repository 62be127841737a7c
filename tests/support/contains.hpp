#pragma once

#include <doctest/doctest.h>

#include <string>

namespace doctest {

/// Lets `CHECK(text == Contains("part"))` take a std::string.
inline bool operator==(const std::string& text, const Contains& part) { return part.checkWith(text.c_str()); }

}  // namespace doctest
