#include "config/storage_settings.hpp"

namespace bedwatch::config {

void read_storage_settings(Section& /*root*/, StorageSettings& /*settings*/) {}

}  // namespace bedwatch::config
