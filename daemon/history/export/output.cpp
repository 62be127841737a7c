#include "daemon/history/export/output.hpp"

#include <unistd.h>

#include "hal/recording/recording.hpp"

namespace bedwatch::exporting {
namespace {

constexpr std::size_t output_chunk_bytes = 60'000;

}  // namespace

Destination::Destination(const std::string& path) : final_(path), draft_(path) {
    std::error_code absent;
    const auto type = std::filesystem::symlink_status(final_, absent).type();
    const std::filesystem::path folder = final_.has_parent_path() ? final_.parent_path() : ".";
    // Where no draft can be made, opening the file itself gives the cause under the user's own name for it.
    if (path != "-" && ::access(folder.c_str(), W_OK) == 0 &&
        (type == std::filesystem::file_type::not_found || type == std::filesystem::file_type::regular)) {
        draft_.replace_filename("." + std::to_string(::getpid()) + "-" + final_.filename().string());
    }
}

Destination::~Destination() {
    if (draft_ != final_) {
        std::error_code already_gone;
        std::filesystem::remove(draft_, already_gone);
    }
}

void Destination::commit() {
    if (draft_ != final_) {
        std::filesystem::rename(draft_, final_);
    }
}

void TextOutput::write(std::string_view text) {
    waiting_ += text;
    if (waiting_.size() >= output_chunk_bytes) {
        flush();
    }
}

void TextOutput::flush() {
    file_.write(waiting_);
    waiting_.clear();
}

void TextOutput::commit() {
    flush();
    destination_.commit();
}

}  // namespace bedwatch::exporting
