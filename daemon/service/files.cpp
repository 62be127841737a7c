#include "daemon/service/files.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <memory>
#include <system_error>

namespace bedwatch::station {
namespace {

constexpr std::size_t max_small_file_bytes = 1024 * 1024;

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

[[noreturn]] void fail_on_file(int error, const std::string& doing, const std::filesystem::path& path) {
    throw std::system_error(error, std::generic_category(), "cannot " + doing + " " + path.string());
}

}  // namespace

std::string read_small_file(const std::filesystem::path& path) {
    const File file(std::fopen(path.c_str(), "re"));
    if (!file) {
        fail_on_file(errno, "read", path);
    }
    std::string content(max_small_file_bytes + 1, '\0');
    const std::size_t size = std::fread(content.data(), 1, content.size(), file.get());
    if (std::ferror(file.get()) != 0 || size > max_small_file_bytes) {
        fail_on_file(size > max_small_file_bytes ? EFBIG : errno, "read", path);
    }
    return content.substr(0, size);
}

void replace_file(const std::filesystem::path& path, std::string_view content) {
    std::error_code told_by_open;
    std::filesystem::create_directories(path.parent_path(), told_by_open);
    const std::string draft = path.string() + ".new";
    const File file(std::fopen(draft.c_str(), "we"));
    if (!file || fchmod(fileno(file.get()), S_IRUSR | S_IWUSR) != 0 ||
        std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() || std::fflush(file.get()) != 0 ||
        fsync(fileno(file.get())) != 0 || std::rename(draft.c_str(), path.c_str()) != 0) {
        fail_on_file(errno, "write", path);
    }
}

}  // namespace bedwatch::station
