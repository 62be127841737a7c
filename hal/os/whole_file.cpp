#include "hal/os/whole_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "hal/os/errors.hpp"
#include "hal/os/file.hpp"

namespace bedwatch::hal {
namespace {

constexpr std::size_t max_small_file_bytes = 1024 * 1024;
constexpr std::size_t small_file_chunk_bytes = 4096;

std::string draft_for(std::filesystem::path path) {
    std::error_code absent;
    const auto type = std::filesystem::symlink_status(path, absent).type();
    const std::filesystem::path folder = path.has_parent_path() ? path.parent_path() : ".";
    // Where no draft can be made, opening the file itself gives the cause under the user's own name for it.
    if (path != "-" && ::access(folder.c_str(), W_OK) == 0 &&
        (type == std::filesystem::file_type::not_found || type == std::filesystem::file_type::regular)) {
        path.replace_filename("." + std::to_string(::getpid()) + "-" + path.filename().string());
    }
    return path;
}

}  // namespace

FileReplacement::FileReplacement(const std::string& path) : FileReplacement(path, draft_for(path)) {}

FileReplacement::FileReplacement(std::string path, std::string draft)
    : path_(std::move(path)), draft_(std::move(draft)) {}

FileReplacement::~FileReplacement() {
    if (draft_ != path_) {
        ::unlink(draft_.c_str());
    }
}

void FileReplacement::commit() {
    if (draft_ != path_ && std::rename(draft_.c_str(), path_.c_str()) != 0) {
        throw FileError(path_ + ": cannot replace: " + std::generic_category().message(errno));
    }
    draft_ = path_;
}

void replace_file(const std::string& path, std::string_view content, Readers readers) {
    std::error_code told_by_create;
    std::filesystem::create_directories(std::filesystem::path(path).parent_path(), told_by_create);
    // One name for every draft, so that power cuts cannot pile them up. An old one would keep its permissions.
    FileReplacement replacement(path, path + ".new");
    ::unlink(replacement.draft().c_str());
    File draft = File::create(replacement.draft(), readers == Readers::owner ? 0600 : 0666);
    draft.write(content);
    draft.sync();
    replacement.commit();
}

std::string read_small_file(const std::string& path) {
    File file = File::open(path);
    std::string content;
    while (content.size() <= max_small_file_bytes) {
        const std::string more = file.read_some(small_file_chunk_bytes);
        if (more.empty()) {
            return content;
        }
        content += more;
    }
    file.fail("cannot read: it is larger than the limit of 1 MB");
}

}  // namespace bedwatch::hal
