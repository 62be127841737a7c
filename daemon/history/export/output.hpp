#pragma once

#include <filesystem>
#include <string>

#include "hal/os/file.hpp"

namespace bedwatch::exporting {

/// A file that takes its name only when it is complete, so that a failure leaves nothing half done
/// and spoils nothing that was there. `-`, a device or a pipe is written directly.
class Destination {
public:
    explicit Destination(const std::string& path);
    ~Destination();
    Destination(const Destination&) = delete;
    Destination& operator=(const Destination&) = delete;

    /// Where to write meanwhile. It has the same extension.
    const std::filesystem::path& draft() const { return draft_; }
    void commit();

private:
    std::filesystem::path final_;
    std::filesystem::path draft_;
};

/// Text for a destination, written in large pieces.
class TextOutput {
public:
    explicit TextOutput(const std::string& path) : destination_(path), file_(hal::File::create(destination_.draft())) {}

    void write(std::string_view text);
    void flush();
    void commit();

private:
    Destination destination_;
    hal::File file_;
    std::string waiting_;
};

}  // namespace bedwatch::exporting
