#include "config/worn_section.hpp"

namespace bedwatch::config {

void read_worn_settings(Section& /*root*/, WornSettings& /*settings*/) {}

}  // namespace bedwatch::config
