#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace bedwatch::hal {

/// A file that takes its name only when it is complete, so that a failure leaves nothing half done
/// and spoils nothing that was there.
class FileReplacement {
public:
    /// For a path that the user chose: `-`, a link, a device or a pipe is written directly, and a draft has
    /// the same extension.
    explicit FileReplacement(const std::string& path);
    FileReplacement(std::string path, std::string draft);
    ~FileReplacement();
    FileReplacement(const FileReplacement&) = delete;
    FileReplacement& operator=(const FileReplacement&) = delete;

    /// Where to write meanwhile.
    const std::string& draft() const { return draft_; }

    /// Throws FileError.
    void commit();

private:
    std::string path_;
    std::string draft_;
};

enum class Readers : std::uint8_t { owner, by_umask };

/// Leaves the old content or the new, even if power is cut. Makes the folder if need be. Throws FileError.
void replace_file(const std::string& path, std::string_view content, Readers readers = Readers::owner);

/// The whole of a file of at most a megabyte. Throws FileError.
std::string read_small_file(const std::string& path);

}  // namespace bedwatch::hal
