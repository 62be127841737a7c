#include "daemon/hub/worn/calibration_store.hpp"

#include <chrono>

#include "hal/os/whole_file.hpp"

namespace bedwatch::hub {
namespace {

Seconds unix_time_of(const std::filesystem::path& path) {
    const auto written = std::chrono::file_clock::to_sys(std::filesystem::last_write_time(path));
    return std::chrono::duration<Seconds>(written.time_since_epoch()).count();
}

}  // namespace

template <typename Format>
auto CalibrationStore<Format>::File::load() -> std::optional<Content> {
    try {
        if (!std::filesystem::exists(path)) {
            return std::nullopt;
        }
        return Format::parse(hal::read_small_file(path), unix_time_of(path));
    } catch (const std::exception& error) {
        unreadable = true;
        throw std::runtime_error("cannot use " + path.string() + ": " + error.what() + "; enter the readings again");
    }
}

template <typename Format>
void CalibrationStore<Format>::File::save(const Content& content) {
    if (unreadable && std::filesystem::exists(path)) {
        std::filesystem::rename(path, path.string() + ".damaged");
    }
    unreadable = false;
    hal::replace_file(path, Format::text(content), hal::Readers::by_umask);
}

template <typename Format>
auto CalibrationStore<Format>::content() -> const Content& {
    if (auto loaded = file_.take_loaded(); loaded && !replaced_) {
        content_ = std::move(*loaded);
    }
    return content_;
}

template <typename Format>
void CalibrationStore<Format>::replace(const Content& content) {
    content_ = content;
    replaced_ = true;
    file_.save(content);
}

template class CalibrationStore<CuffFile>;
template class CalibrationStore<Spo2File>;

}  // namespace bedwatch::hub
