#include <doctest/doctest.h>

#include "daemon/history/annotations.hpp"
#include "daemon/history/export/formats.hpp"
#include "daemon/history/replayer.hpp"
#include "daemon/history/report/report.hpp"
#include "tests/daemon/history/store/stored_hub.hpp"
#include "tests/support/contains.hpp"
#include "tests/support/read_back.hpp"

namespace bedwatch::history {
namespace {

using config::KeepWaveforms;
using doctest::Contains;
using testing::ReadBack;

std::string listed(const std::vector<AlarmEvent>& events) {
    std::string text = "\n";
    for (const AlarmEvent& event : events) {
        text += std::to_string(event.time) + " " + annotation_for(event) + "\n";
    }
    return text;
}

void check_same_alarms(const std::vector<AlarmEvent>& found, const std::vector<AlarmEvent>& wanted, Seconds offset_s,
                       Seconds tolerance_s) {
    const auto alarms_of = [](std::vector<AlarmEvent> events) {
        std::erase_if(events, [](const AlarmEvent& event) { return !is_alarm(event.alarm); });
        return events;
    };
    const std::vector<AlarmEvent> got = alarms_of(found);
    const std::vector<AlarmEvent> expected = alarms_of(wanted);
    INFO("got:", listed(got), "expected:", listed(expected));
    REQUIRE(expected.size() >= 4);
    REQUIRE(got.size() == expected.size());
    for (std::size_t index = 0; index < got.size(); ++index) {
        CHECK(annotation_for(got[index]) == annotation_for(expected[index]));
        // An alarm ends on a breath, and a burst of agitation that is a step later may hide one more.
        const Seconds breath_s = got[index].change == AlarmChange::end ? 1.5 : 0;
        CHECK(std::abs(got[index].time + offset_s - expected[index].time) <= tolerance_s + breath_s);
    }
}

TEST_CASE("alarms, commands and every second's vitals come back, with the minutes around the alarm") {
    const ScratchStore store;
    StoredHub hub(store.settings, apneas_at({100}));
    hub.run_until(150);
    hub.command(CommandKind::acknowledge);
    hub.run_until(200);
    CHECK(hub.writer.problem().empty());

    const Kept kept(store.settings.dir);
    CHECK(kept.night.name == "cot-1");
    CHECK(kept.night.start_time == evening);
    REQUIRE(kept.vitals.size() == 200);
    CHECK(kept.vitals[59].heart_rate.value() == doctest::Approx(135).epsilon(0.1));
    CHECK(kept.vitals[124].state == State::alert2);
    CHECK_FALSE(kept.vitals[124].respiration_rate);
    check_same_alarms(kept.events, hub.events, 0, 0);
    REQUIRE(kept.commands.size() == 1);
    CHECK(kept.commands[0].time == 150);

    REQUIRE(store.files().size() == 1);
    const ReadBack clip({store.files()[0]});
    const Seconds start = clip.recording->start_time().value() - evening;
    CHECK(clip.roles() == "mat agitator");
    CHECK(start == std::floor(hub.events[0].time - 40));
    CHECK(start + clip.seconds >= 128 + 10);
    CHECK(start + clip.seconds < 160);
    CHECK(clip.missing_s() == 0);
    CHECK(clip.annotations.at(0).text == "alarm apnea start level 0");

    StoredNight night(store.settings.dir, {}, defaults_for(Profile::infant));
    CHECK(make_report(night) == Contains("class=\"trace breath\""));

    // The agitator's bursts neither split the pause nor count as time without a sensor.
    Summary summary(Profile::infant);
    StoredNight(store.settings.dir, {}, defaults_for(Profile::infant)).play(summary);
    CHECK(summary.pauses == 1);
    CHECK(summary.longest_pause.value().length_s() == doctest::Approx(30).epsilon(0.15));
    CHECK(summary.seconds_in(State::fault) == 0);
}

TEST_CASE("an exported raw recording replays to the same alarms") {
    for (const KeepWaveforms waveforms : {KeepWaveforms::continuously, KeepWaveforms::around_alarms}) {
        ScratchStore store;
        store.settings.waveforms = waveforms;
        sim::Script script = apneas_at({60, 260});
        if (waveforms == KeepWaveforms::continuously) {
            script.events.push_back({sim::EventKind::no_data, 130, 20});
            script.events.push_back({sim::EventKind::empty_bed, 175, 30});
        }
        StoredHub hub(store.settings, script);
        hub.run_until(75);
        hub.command(CommandKind::acknowledge);
        hub.run_until(170);
        hub.command(CommandKind::standby);
        hub.run_until(210);
        hub.command(CommandKind::arm);
        hub.run_until(310);
        hub.stop();

        StoredNight night(store.settings.dir, {.trims_to_waveforms = true}, defaults_for(Profile::infant));
        write_edf(night, store.folder / "night.edf");
        const Kept replayed(ReplayedNight({store.folder / "night.edf"}, defaults_for(Profile::infant)));
        const auto rises_and_ends = [](std::vector<AlarmEvent> events) {
            std::erase_if(events, [](const AlarmEvent& event) { return event.change == AlarmChange::acknowledge; });
            return events;
        };
        check_same_alarms(rises_and_ends(replayed.events), rises_and_ends(hub.events),
                          replayed.night.start_time.value() - evening, 1);
    }
}

TEST_CASE("the arming after a restart adds no fault to an exported recording") {
    ScratchStore store;
    store.settings.waveforms = KeepWaveforms::continuously;
    StoredHub(store.settings, {}).run_until(30);
    StoredHub hub(store.settings, {}, evening + 100);
    hub.run_until(0.2);
    hub.command(CommandKind::arm);
    hub.run_until(30);
    hub.stop();

    StoredNight night(store.settings.dir, {.trims_to_waveforms = true}, defaults_for(Profile::infant));
    write_edf(night, store.folder / "night.edf");
    const Kept replayed(ReplayedNight({store.folder / "night.edf"}, defaults_for(Profile::infant)));
    CHECK(replayed.events.empty());
    CHECK(replayed.vitals.back().state == State::ok);
}

TEST_CASE("a kill at any moment loses no event and under 10 s of the rest") {
    ScratchStore store;
    store.settings.waveforms = KeepWaveforms::continuously;
    StoredHub hub(store.settings, apneas_at({20}));
    for (int tenths = 69; tenths < 600; tenths += 23) {
        const Seconds now = tenths / 10.0;
        hub.run_until(now);
        const Kept kept(store.settings.dir);
        CHECK(kept.events.size() == hub.events.size());
        CHECK(kept.vitals.back().time > now - 10);
        CHECK(ReadBack({store.files().at(0)}).seconds > now - 10);
    }
    CHECK(hub.events.size() >= 4);
}

TEST_CASE("the next run learns of the events that the broker missed") {
    const ScratchStore store;
    const auto restart = [&](Seconds start_time, const std::function<void(StoredHub&, const UnfinishedWork&)>& check) {
        StoredHub hub(store.settings, apneas_at({20}), start_time);
        hub.run_until(5);
        check(hub, hub.writer.take_unfinished().value());
    };
    std::vector<AlarmEvent> events;
    restart(evening, [&](StoredHub& hub, const UnfinishedWork& unfinished) {
        CHECK(unfinished.missed.empty());
        hub.run_until(33);
        hub.confirm(1);
        hub.run_until(45);
        events = hub.events;
    });
    restart(evening + 50, [&](StoredHub& hub, const UnfinishedWork& unfinished) {
        REQUIRE(unfinished.missed.size() == events.size() - 1);
        CHECK(unfinished.missed[0].event.time == evening + events[1].time);
        hub.confirm(unfinished.missed[0].ticket);
        hub.stop();
    });
    restart(evening + 60, [&](StoredHub& hub, const UnfinishedWork& unfinished) {
        CHECK(unfinished.missed.size() == events.size() - 2);
        hub.run_until(70);
    });
    StoredNight night(store.settings.dir, {}, defaults_for(Profile::infant));
    CHECK(make_report(night) == Contains("until the hub stopped"));
}

TEST_CASE("hazard 19: a clock step moves the whole night and scrambles nothing") {
    for (const Seconds step_s : {-86'400.0, 86'400.0, 3e8}) {
        const ScratchStore store;
        StoredHub hub(store.settings, apneas_at({20}));
        hub.run_until(36);
        hub.clock_at_start += step_s;
        hub.run_until(70);
        const Kept kept(store.settings.dir);
        CHECK(kept.night.start_time == evening + step_s);
        REQUIRE(kept.vitals.size() == 70);
        CHECK(kept.vitals.back().time == 70);
        check_same_alarms(kept.events, hub.events, 0, 0);
    }
}

TEST_CASE("hazard 19: a run that starts with its clock behind still follows the one before") {
    for (const Seconds stale_clock : {evening - 1800, 0.0}) {
        const ScratchStore store;
        StoredHub(store.settings, {}).run_until(20);
        StoredHub(store.settings, {}, stale_clock).run_until(10);
        const Kept kept(store.settings.dir);
        REQUIRE(kept.vitals.size() == 30);
        CHECK(kept.vitals[20].time == 21);
        CHECK(kept.vitals[20].state == State::starting);
    }
}

TEST_CASE("audible sound is stored only when asked for") {
    for (const bool sound : {false, true}) {
        ScratchStore store;
        store.settings.waveforms = KeepWaveforms::continuously;
        store.settings.sound = sound;
        StoredHub(store.settings, {.channels = {{{Role::chamber}, 4000}, {{Role::sound}}}}).run_until(5);
        const ReadBack file({store.files().at(0)});
        CHECK(file.roles() == (sound ? "chamber sound agitator" : "chamber agitator"));
        CHECK(file.channel().rate_hz == (sound ? 4000 : 250));
        CHECK(file.missing_s() == 0);
    }
}

TEST_CASE("a drifting sensor without rails is stored without gaps or clipping") {
    ScratchStore store;
    store.settings.waveforms = KeepWaveforms::continuously;
    StoreWriter writer(store.settings, {.bed = "cot-1", .channels = {{{Role::ecg}, 100}}});
    for (int second = 0; second < 60; ++second) {
        Batch batch{.now = second + 1.0, .start_time = evening, .blocks = {{0, second * 1.005, 100}}};
        for (int sample = 0; sample < 100; ++sample) {
            batch.samples.push_back((second < 30 ? 0.001F : 5.0F) * (sample < 50 ? 1.0F : -1.0F));
        }
        writer.store(batch, second == 59);
    }
    const ReadBack all(StoredNight(store.settings.dir, {}, defaults_for(Profile::infant)).open_samples());
    CHECK(all.seconds == 60);
    CHECK(all.missing_s() == 0);
    CHECK(all.samples[0][1025] == doctest::Approx(0.001).scale(0).epsilon(1e-3));
    CHECK(all.samples[0][5045] == doctest::Approx(5).epsilon(1e-3));
}

TEST_CASE("hazard 36: age is the time for which the hub has run since, whatever the date") {
    ScratchStore store;
    store.settings.max_days = 2;
    StoredHub(store.settings, apneas_at({20})).run_until(60);
    const Span first_night{evening, evening + 60};
    const auto run_for = [&](Seconds length_s, Seconds start_time) {
        StoreWriter(store.settings, {.bed = "cot-1", .boot = std::to_string(start_time)})
            .store({.now = length_s, .start_time = start_time}, false);
    };
    run_for(86'400, evening + 365 * 86'400);
    run_for(86'000, evening + 2 * 86'400);
    CHECK(Kept(store.settings.dir, first_night).vitals.size() == 60);
    CHECK(store.files().size() == 1);

    run_for(500, evening + 4 * 86'400);
    CHECK_THROWS_WITH(Kept(store.settings.dir, first_night), Contains("nothing is stored for that time"));
    CHECK(store.files().empty());
    CHECK(Database(store.database(), Database::Access::read).integer("SELECT count(*) FROM events") == 0);
}

TEST_CASE("the store stays within its size, and loses the oldest waveforms and vitals but no alarm") {
    ScratchStore store;
    store.settings.waveforms = KeepWaveforms::continuously;
    store.settings.max_mb = 10;
    store.settings.before_alarm_s = 600;
    StoreWriter writer(store.settings, {.bed = "cot-1", .channels = {{{Role::ecg}, 1, Rails{0, 1}}}});
    constexpr int batch_s = 600;
    constexpr int total_s = 120'000;
    for (int start = 0; start < total_s; start += batch_s) {
        Batch batch{.now = static_cast<Seconds>(start + batch_s), .start_time = evening};
        for (int second = start + 1; second <= start + batch_s; ++second) {
            batch.rows.vitals.push_back(
                {static_cast<Seconds>(second), State::ok, false, 120.5F, 40.5F, 97.5F, 36.6F, 80, 0.5F, 0.9F});
        }
        batch.rows.events.push_back({start + 1, {AlarmChange::start, {}, batch.now}});
        writer.store(batch, false);
        std::uintmax_t bytes = 0;
        for (const auto& entry : std::filesystem::recursive_directory_iterator(store.settings.dir)) {
            bytes += entry.is_regular_file() ? entry.file_size() : 0;
        }
        REQUIRE(bytes <= 10'000'000);
    }
    Database database(store.database(), Database::Access::read);
    CHECK(database.integer("SELECT min(t) FROM vitals") > 1);
    CHECK(database.integer("SELECT max(t) FROM vitals") == total_s);
    CHECK(database.integer("SELECT count(*) FROM events") == total_s / batch_s);
    CHECK(database.integer("SELECT count(*) FROM waveforms") == std::ssize(store.files()));
    CHECK(database.integer("SELECT min(t) FROM waveforms") > 0);
}

}  // namespace
}  // namespace bedwatch::history
