#include "daemon/hub/worn/cuff_store.hpp"

#include <spdlog/spdlog.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "daemon/service/bounded_queue.hpp"
#include "hal/os/file.hpp"

namespace bedwatch::worn {
namespace {

constexpr int cuff_file_version = 1;

/// Two readings take 300 bytes.
constexpr std::size_t max_cuff_file_bytes = 4096;

constexpr Seconds cuff_retry_s = 10;

nlohmann::json delay_json(std::optional<float> delay_ms) {
    return delay_ms ? nlohmann::json(*delay_ms) : nlohmann::json();
}

std::optional<float> delay_from(const nlohmann::json& value) {
    if (value.is_null()) {
        return std::nullopt;
    }
    const auto delay_ms = value.get<double>();
    if (delay_ms <= 0 || delay_ms > 2000) {
        throw std::runtime_error("a delay is not between 0 and 2000 ms");
    }
    return static_cast<float>(delay_ms);
}

std::string cuff_text(const PressureCalibration& calibration) {
    nlohmann::json readings = nlohmann::json::array();
    for (const CuffReading& reading : calibration.readings()) {
        readings.push_back({{"systolic_mmhg", reading.systolic_mmhg},
                            {"rj_interval_ms", delay_json(reading.delays.rj_ms)},
                            {"pulse_arrival_ms", delay_json(reading.delays.arrival_ms)}});
    }
    return nlohmann::json{{"version", cuff_file_version}, {"readings", readings}}.dump(2) + '\n';
}

PressureCalibration parse_cuff_text(const std::string& text) {
    const auto file = nlohmann::json::parse(text);
    if (file.at("version") != cuff_file_version) {
        throw std::runtime_error("it was written by another version of bedwatch");
    }
    PressureCalibration calibration;
    for (const nlohmann::json& reading : file.at("readings")) {
        const CommandResult result =
            calibration.add({reading.at("systolic_mmhg").get<float>(),
                             {delay_from(reading.at("rj_interval_ms")), delay_from(reading.at("pulse_arrival_ms"))}});
        if (!result.accepted) {
            throw std::runtime_error(std::string(result.reason));
        }
    }
    return calibration;
}

}  // namespace

class CuffStore::Keeper {
public:
    explicit Keeper(const std::filesystem::path& directory) : path_(directory / "cuff-readings.json") {}

    void run(const service::Control& control) {
        load();
        while (control.rest(cuff_retry_s)) {
            save_newest();
        }
        save_newest();
    }

    service::BoundedQueue<PressureCalibration> loaded{1};
    service::BoundedQueue<PressureCalibration> to_save{1};
    std::atomic<bool> fault = false;

private:
    void load() {
        try {
            if (std::filesystem::exists(path_)) {
                loaded.push(parse_cuff_text(hal::File::open(path_).read(max_cuff_file_bytes)));
            }
        } catch (const std::exception& error) {
            spdlog::error("cannot use {}: {}; enter the cuff readings again", path_.string(), error.what());
            unreadable_ = true;
            fault = true;
        }
    }

    void save_newest() {
        if (auto newer = to_save.pop()) {
            unsaved_ = newer;
        }
        if (!unsaved_) {
            return;
        }
        try {
            replace_file(cuff_text(*unsaved_));
            unsaved_.reset();
            fault = false;
        } catch (const std::exception& error) {
            if (!fault.exchange(true)) {
                spdlog::error("cannot save the cuff readings: {}", error.what());
            }
        }
    }

    /// A power cut leaves either the old file or the new.
    void replace_file(const std::string& text) {
        std::filesystem::create_directories(path_.parent_path());
        if (unreadable_ && std::filesystem::exists(path_)) {
            std::filesystem::rename(path_, path_.string() + ".damaged");
        }
        unreadable_ = false;
        const std::string draft_path = path_.string() + ".new";
        hal::File draft = hal::File::create(draft_path);
        draft.write(text);
        draft.sync();
        std::filesystem::rename(draft_path, path_);
    }

    std::filesystem::path path_;
    std::optional<PressureCalibration> unsaved_;
    bool unreadable_ = false;
};

CuffStore::CuffStore(const std::string& directory)
    : keeper_(std::make_shared<Keeper>(directory)),
      worker_("cuff-store", [keeper = keeper_](const service::Control& control) { keeper->run(control); }) {}

std::optional<PressureCalibration> CuffStore::take_loaded() { return keeper_->loaded.pop(); }

void CuffStore::save(const PressureCalibration& calibration) {
    keeper_->to_save.push(calibration);
    worker_.wake();
}

bool CuffStore::fault() const { return keeper_->fault; }

}  // namespace bedwatch::worn
