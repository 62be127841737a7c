#include <doctest/doctest.h>
#include <sqlite3.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "daemon/history/store/recorder.hpp"
#include "tests/daemon/history/store/stored_hub.hpp"
#include "tests/support/contains.hpp"
#include "tests/support/read_back.hpp"

namespace bedwatch::history {
namespace {

using doctest::Contains;

/// Stands between SQLite and the disk while it lives.
class FaultyDisk {
public:
    FaultyDisk() { vfs_->xSetSystemCall(vfs_, "pwrite64", reinterpret_cast<sqlite3_syscall_ptr>(&write)); }
    ~FaultyDisk() {
        error = 0;
        stalled = false;
        vfs_->xSetSystemCall(vfs_, "pwrite64", nullptr);
    }
    FaultyDisk(const FaultyDisk&) = delete;
    FaultyDisk& operator=(const FaultyDisk&) = delete;

    static inline std::atomic<int> error = 0;
    static inline std::atomic<bool> stalled = false;
    static inline std::atomic<int> writes = 0;

private:
    static ssize_t write(int descriptor, const void* bytes, size_t count, off64_t offset) {
        ++writes;
        while (stalled) {
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        }
        if (error != 0) {
            errno = error;
            return -1;
        }
        return ::pwrite64(descriptor, bytes, count, offset);
    }

    sqlite3_vfs* vfs_ = sqlite3_vfs_find(nullptr);
};

bool comes_true(const std::function<bool()>& condition) {
    for (int tries = 0; tries < 6000 && !condition(); ++tries) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return condition();
}

TEST_CASE("hazard 20: a full or read-only disk is a fault, and what it missed is written when it recovers") {
    for (const int error : {ENOSPC, EROFS}) {
        const FaultyDisk disk;
        const ScratchStore store;
        StoredHub hub(store.settings, apneas_at({20}));
        hub.run_until(10);
        CHECK(hub.writer.problem().empty());
        FaultyDisk::error = error;
        hub.run_until(60);
        CHECK(hub.writer.problem() == Contains("history.db"));
        FaultyDisk::error = 0;
        hub.run_until(70);
        CHECK(hub.writer.problem().empty());
        const Kept kept(store.settings.dir);
        CHECK(kept.vitals.size() == 70);
        CHECK(kept.events.size() == hub.events.size());
        CHECK(hub.events.size() >= 4);
    }
}

TEST_CASE("hazard 20: a stalled disk holds up no caller, and is a fault until it answers") {
    const FaultyDisk disk;
    const ScratchStore store;
    Status status;
    const std::vector<float> second(250, 1);
    const auto run_until = [&](Recorder& recorder, Seconds end) {
        while (status.time < end) {
            recorder.push({0, status.time++, 250, second});
            recorder.record(status, {}, evening + status.time);
        }
    };
    Recorder recorder(store.settings, {.bed = "cot-1", .channels = {{{Role::mat}, 250}}});
    FaultyDisk::stalled = true;
    run_until(recorder, 10);
    CHECK_FALSE(recorder.fault());
    recorder.record(AlarmEvent{AlarmChange::start, {}, 10});
    run_until(recorder, 300);
    CHECK(recorder.fault());
    FaultyDisk::stalled = false;
    REQUIRE(comes_true([&] { return !recorder.fault(); }));
    const Kept kept(store.settings.dir);
    CHECK(kept.vitals.size() == 300);
    CHECK(kept.events.size() == 1);
}

TEST_CASE("hazard 20: a quiet minute takes few writes") {
    const FaultyDisk disk;
    const ScratchStore store;
    StoredHub hub(store.settings, {});
    hub.run_until(10);
    FaultyDisk::writes = 0;
    hub.run_until(70);
    CHECK(FaultyDisk::writes > 0);
    CHECK(FaultyDisk::writes < 100);
    CHECK(store.files().empty());
}

TEST_CASE("hazard 20: a corrupt database is kept as it is, shown as a fault, and replaced") {
    for (const std::size_t spoilt_from : {0U, 8192U}) {
        const ScratchStore store;
        StoredHub(store.settings, {}).run_until(10);
        Database(store.database(), Database::Access::write).execute("PRAGMA wal_checkpoint(TRUNCATE)");
        std::string damaged = store.folder.read("store/history.db");
        std::fill(damaged.begin() + static_cast<std::ptrdiff_t>(spoilt_from), damaged.end(), 'x');
        store.folder.write("store/history.db", damaged);

        StoredHub hub(store.settings, {}, evening + 100);
        hub.run_until(20);
        CHECK(hub.writer.problem() == Contains("kept as history.db.damaged-1"));
        CHECK((store.folder.read("store/history.db.damaged-1") == damaged));
        CHECK(Kept(store.settings.dir).vitals.size() == 20);
        hub.run_until(310);
        CHECK(hub.writer.problem().empty());
    }
}

TEST_CASE("a later format is a fault and is left alone") {
    const ScratchStore store;
    StoredHub(store.settings, {}).run_until(5);
    Database(store.database(), Database::Access::write).execute("PRAGMA user_version = 2");
    StoredHub hub(store.settings, {});
    hub.run_until(5);
    CHECK(hub.writer.problem() == Contains("needs a later bedwatch"));
    CHECK_THROWS_WITH(Kept(store.settings.dir), Contains("needs a later bedwatch"));
    CHECK(Database(store.database(), Database::Access::read).integer("SELECT count(*) FROM runs") == 1);
}

TEST_CASE("a folder that is deleted is made again, and one that another hub has is refused") {
    ScratchStore store;
    store.settings.waveforms = config::KeepWaveforms::continuously;
    StoredHub hub(store.settings, {});
    hub.run_until(10);
    std::filesystem::remove_all(store.settings.dir);
    hub.run_until(20);
    CHECK(hub.writer.problem().empty());
    CHECK(Kept(store.settings.dir).vitals.size() == 10);
    CHECK(testing::ReadBack({store.files().at(0)}).seconds == 10);

    StoredHub second(store.settings, {});
    second.run_until(5);
    CHECK(second.writer.problem() == Contains("another hub"));
}

}  // namespace
}  // namespace bedwatch::history
