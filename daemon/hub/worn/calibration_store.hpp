#pragma once

#include "daemon/hub/worn/calibration_files.hpp"
#include "daemon/service/kept_file.hpp"

namespace bedwatch::hub {

/// Holds one calibration and keeps it in its file. No call here touches the disk.
template <typename Format>
class CalibrationStore {
public:
    using Content = typename Format::Content;

    /// With an empty `directory`, it lasts until the hub stops.
    explicit CalibrationStore(const std::string& directory) : file_("calibration", directory) {}

    /// Empty until the file has been read.
    const Content& content();

    /// A file that could not be read is kept beside the new one.
    void replace(const Content& content);

    bool fault() const { return file_.fault(); }

private:
    struct File {
        using Content = typename Format::Content;
        static constexpr const char* name = Format::name;
        std::optional<Content> load();
        void save(const Content& content);

        std::filesystem::path path;
        bool unreadable = false;
    };

    service::KeptFile<File> file_;
    Content content_;
    bool replaced_ = false;
};

}  // namespace bedwatch::hub
