#include "config/storage_settings.hpp"

#include "config/section.hpp"

namespace bedwatch::config {

void read_storage_settings(Section& root, StorageSettings& settings) {
    root.section("storage", [&](Section& storage) {
        if (const auto dir = storage.find("dir")) {
            settings.dir = dir->is_off() ? "" : dir->text();
        }
        if (const auto waveforms = storage.find("waveforms")) {
            settings.waveforms = waveforms->is_off()
                                     ? KeepWaveforms::never
                                     : waveforms->choice<KeepWaveforms>({{"alarms", KeepWaveforms::around_alarms},
                                                                         {"continuous", KeepWaveforms::continuously},
                                                                         {"off", KeepWaveforms::never}});
        }
        storage.read("before_alarm_s", settings.before_alarm_s, 30, 600);
        storage.read("after_alarm_s", settings.after_alarm_s, 10, 600);
        storage.read("sound", settings.sound);
        storage.read("max_mb", settings.max_mb, 10, 1'000'000);
        storage.read("max_days", settings.max_days, 1, 3650);
    });
}

}  // namespace bedwatch::config
