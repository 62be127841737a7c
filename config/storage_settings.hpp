#pragma once

namespace bedwatch::config {

class Section;

struct StorageSettings {};

/// Reads its own keys from the top level of the file.
void read_storage_settings(Section& root, StorageSettings& settings);

}  // namespace bedwatch::config
