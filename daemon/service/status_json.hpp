#pragma once

#include <string>

#include "pipeline/types/status.hpp"

namespace bedwatch {

/// Appends the status's fields to a JSON object under way, without braces or a leading comma, so that
/// `replay` can add `t` and the hub `bed`, `seq` and the rest. docs/status.md lists them.
void append_status_fields(std::string& json, const Status& status);

}  // namespace bedwatch
