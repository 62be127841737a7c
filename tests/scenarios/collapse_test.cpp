#include <doctest/doctest.h>

#include "tests/support/scenario.hpp"

namespace bedwatch::testing::collapse {
namespace {

using enum EventKind;

Scenario night_of(std::vector<sim::Event> events, const std::vector<Role>& roles = {Role::mat}) {
    return Scenario({.channels = channels_of(roles), .events = std::move(events)});
}

TEST_CASE("hazard 25: a slow heart that stops, falls further or is lost reaches the siren and keeps it") {
    const sim::Event endings[]{{asystole, 90}, {heart_rate, 90, forever, 15}, {noise, 90, forever, 60}, {no_data, 90}};
    for (const double slow : {50., 70.}) {
        for (const sim::Event& ending : endings) {
            Scenario night = night_of({{heart_rate, 50, forever, slow}, ending});
            night.run_until(240);
            INFO(slow, " then ", std::string(name(ending.kind)), night.timeline());
            CHECK(night.percent_alerting(75) == 100);
            CHECK(night.percent(State::alert2, 120) == 100);
        }
    }
}

TEST_CASE("hazard 25: a very slow heart sounds the siren at every age, and a normal one ends it") {
    const std::pair<Sleeper, double> cases[]{{Sleeper::infant, 52}, {Sleeper::child, 36}, {Sleeper::adult, 26}};
    for (const auto& each : cases) {
        for (const Role role : {Role::mat, Role::ecg}) {
            Scenario night({.sleeper = each.first,
                            .channels = channels_of({role, Role::effort}),
                            .events = {{heart_rate, 50, 70, each.second}}});
            night.run_until(170);
            INFO(each.second, " ", std::string(name(role)), night.timeline());
            CHECK(night.first(AlarmKind::heart_rate_very_low) < 80);
            CHECK(night.percent(State::alert2, 80, 120) == 100);
            CHECK(night.percent(State::ok, 150) == 100);
        }
    }
}

TEST_CASE("a heart inside both of its lower limits ends the siren, however close they lie") {
    PipelineSettings settings = settings_for(Sleeper::adult);
    settings.alarms.heart_rate.low = settings.alarms.heart_rate_very_low = 40;
    Scenario night({.sleeper = Sleeper::adult,
                    .channels = channels_of({Role::mat, Role::ecg}),
                    .events = {{heart_rate, 0, forever, 43}, {heart_rate, 60, 30, 30}}},
                   settings);
    CHECK(night.run_until(180).first(AlarmKind::heart_rate_very_low) < 90);
    CHECK(night.percent(State::ok, 150) == 100);
}

TEST_CASE("hazard 25: a heart that falls straight out of the measurable range sounds the siren") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::child, Sleeper::adult}) {
        for (const Role role : {Role::mat, Role::chamber}) {
            for (const double per_minute : {10., 20., 25.}) {
                Scenario night({.sleeper = sleeper,
                                .channels = channels_of({role}),
                                .events = {{heart_rate, 60, forever, per_minute}}});
                night.run_until(160);
                INFO(per_minute, " ", std::string(name(role)), night.timeline());
                CHECK(night.percent(State::alert2, 105) == 100);
            }
        }
    }
}

TEST_CASE("hazard 25: a heart that vanishes reaches the siren whatever the chest does") {
    const sim::Event chests[]{{gasping, 60}, {gasping, 60, forever, 12}, {breath_rate, 60, forever, 7}, {left, 60}};
    for (const Role role : {Role::mat, Role::chamber}) {
        for (const sim::Event& chest : chests) {
            Scenario night = night_of({{asystole, 60}, chest}, {role});
            night.run_until(240);
            INFO(std::string(name(role)), " ", std::string(name(chest.kind)), night.timeline());
            CHECK(night.percent(State::alert2, 85) == 100);
            CHECK_FALSE(night.status().heart_rate);
        }
    }
}

TEST_CASE("hazard 25: a twitch or a fault does not hide a heart that has already failed") {
    const std::vector<sim::Event> courses[]{
        {{asystole, 60}, {movement, 65, 2}},
        {{asystole, 60}, {movement, 77, 2}},
        {{asystole, 60}, {rail, 65, 6}},
        {{asystole, 60}, {gasping, 60}, {movement, 62, 2}},
        {{heart_rate, 60, forever, 30}, {movement, 62, 2}},
        {{heart_rate, 60, forever, 50}, {asystole, 67}, {movement, 68, 2}},
    };
    for (const auto& events : courses) {
        Scenario night = night_of(events);
        night.run_until(200);
        INFO(night.timeline());
        CHECK(night.percent(State::alert2, 110) == 100);
    }
}

TEST_CASE("a short dip of the heart and a long wriggle sound no siren") {
    Scenario night = night_of({{heart_rate, 60, 20, 72}, {movement, 78, 45}});
    night.run_until(160);
    INFO(night.timeline());
    CHECK(night.first(State::alert2) == forever);
    CHECK(night.status().state == State::ok);
}

TEST_CASE("hazard 26: oxygen that is seen to fall and is then lost raises its alarm") {
    const sim::Event probe{.kind = noise, .at = 64, .value = 100, .channel = ChannelId{Role::ppg_red}};
    Scenario night({.channels = channels_of({Role::mat, Role::ppg_red, Role::ppg_ir}),
                    .events = {{spo2, 60, forever, 60}, probe},
                    .seed = 2});
    CHECK(night.run_until(120).percent_alerting(72) == 100);
}

TEST_CASE("hazard 9: an airway sensor that comes back from a fault to no air raises obstruction") {
    const sim::Event fault{.kind = no_data, .at = 65, .duration = 5, .channel = ChannelId{Role::airway}};
    CHECK(night_of({{obstruction, 60}, fault}, {Role::mat, Role::airway}).run_until(130).percent(State::alert2, 86) ==
          100);
    CHECK(night_of({fault}, {Role::mat, Role::airway}).run_until(130).first_alert() == forever);
}

TEST_CASE("hazard 11: a mat that is put back with a fifth of its signal is believed again") {
    Scenario night = night_of({{no_data, 60, 20}, {gain, 70, forever, 0.2}});
    CHECK(night.run_until(200).percent(State::ok, 110) == 100);
}

TEST_CASE("hazard 25: gasps with a slow heart reach the siren within half a minute") {
    for (const double slow : {30., 40., 50.}) {
        for (const sim::Event& chest : {sim::Event{gasping, 60}, sim::Event{breath_rate, 60, forever, 7}}) {
            Scenario night = night_of({{heart_rate, 60, forever, slow}, chest});
            night.run_until(240);
            INFO(slow, " ", std::string(name(chest.kind)), night.timeline());
            CHECK(night.percent(State::alert2, 90) == 100);
        }
    }
}

TEST_CASE("hazard 25: gasps end no alarm, and steady breathing does") {
    for (const Role role : {Role::mat, Role::effort, Role::airway}) {
        for (const EventKind stop : {apnea, arrest}) {
            Scenario night = night_of({{stop, 50, 30}, {gasping, 80, 80}}, {role});
            night.run_until(200);
            INFO(std::string(name(role)), " ", std::string(name(stop)), night.timeline());
            CHECK(night.percent(State::alert2, 73, 160) == 100);
            CHECK(night.status().state == State::ok);
        }
    }
}

TEST_CASE("an arrest ends only when both heart and breathing are back") {
    for (const EventKind lingering : {apnea, asystole}) {
        Scenario night = night_of({{arrest, 50, 20}, {lingering, 50, 90}});
        night.run_until(170);
        INFO(std::string(name(lingering)), night.timeline());
        CHECK(night.percent(State::alert2, 62, 140) == 100);
        CHECK(night.percent(State::ok, 155) == 100);
    }
}

TEST_CASE("a mat that loses a normal heart at a turn only lists that") {
    Scenario night = night_of({{turn, 50, forever, 1}, {stroke_volume, 50, forever, 0.01}, {noise, 52, forever, 12}});
    night.run_until(200);
    INFO(night.timeline());
    CHECK(night.first_alert() == forever);
    CHECK(night.first(AlarmKind::heartbeat_not_monitored) < 90);
}

TEST_CASE("hazard 26: breathing too slow or too fast to be measured is out of limits") {
    for (const Role role : {Role::mat, Role::effort, Role::airway}) {
        for (const double per_minute : {5.5, 7., 8., 10., 120., 150.}) {
            Scenario night = night_of({{breath_rate, 60, 120, per_minute}}, {role});
            night.run_until(240);
            INFO(std::string(name(role)), " at ", per_minute, night.timeline());
            // A humidity sensor is too slow to give a rate of 120.
            const bool blurred = role == Role::airway && per_minute > 100;
            CHECK((blurred ? std::min(night.first(AlarmKind::weak_signal), night.first_alert()) < 80
                           : night.percent_alerting(105, 180) == 100));
            CHECK(night.status().state == State::ok);
        }
    }
}

TEST_CASE("hazard 26: very slow breaths after an apnea give no OK, and slow ones show no older rate") {
    for (const auto& each : {std::pair{Sleeper::infant, 5.}, {Sleeper::child, 2.7}, {Sleeper::adult, 2.3}}) {
        Scenario night({.sleeper = each.first, .events = {{apnea, 60, 40}, {breath_rate, 62, forever, each.second}}});
        night.run_until(200);
        INFO(night.timeline());
        CHECK(night.percent(State::ok, 95) == 0);
    }
    Scenario slowing({.sleeper = Sleeper::adult, .events = {{breath_rate, 60, forever, 2.3}}});
    slowing.run_until(130);
    CHECK(slowing.percent([](const Snapshot& now) { return now.status.respiration_rate.has_value(); }, 90) == 0);
}

TEST_CASE("hazard 26: breathing that slows further keeps its alarm") {
    Scenario night = night_of({{breath_rate, 40, forever, 12}, {breath_rate, 120, forever, 7}});
    night.run_until(300);
    INFO(night.timeline());
    CHECK(night.percent_alerting(90) == 100);
}

TEST_CASE("hazard 26: low oxygen keeps its alarm when the probe is lost, until it is seen to be normal") {
    for (const EventKind loss : {noise, no_data}) {
        std::vector<sim::Event> events{{spo2, 40, 60, 60}};
        for (const Role role : {Role::ppg_red, Role::ppg_ir}) {
            const auto value = loss == noise ? std::optional(1000.) : std::nullopt;
            events.push_back({.kind = loss, .at = 80, .duration = 60, .value = value, .channel = ChannelId{role}});
        }
        Scenario night = night_of(events, {Role::mat, Role::ppg_red, Role::ppg_ir});
        night.run_until(180);
        INFO(std::string(name(loss)), night.timeline());
        CHECK_FALSE(night.at(120).status.measures.spo2);
        CHECK(night.percent_alerting(65, 140) == 100);
        CHECK(night.status().state == State::ok);
    }
}

TEST_CASE("hazard 26: agitation that blanks a slow heart does not end its alarm") {
    Scenario night = night_of({{heart_rate, 40, forever, 70}});
    for (Seconds time = 70; time < 100; time += 7) {
        REQUIRE(night.run_until(time).pipeline().command({CommandKind::agitate}).accepted);
    }
    night.run_until(130);
    INFO(night.timeline());
    CHECK(night.percent_alerting(65) == 100);
}

TEST_CASE("hazard 9: a struggle does not hide an obstruction") {
    for (const Role role : {Role::sound, Role::airway}) {
        for (const Seconds struggle : {57, 60, 62, 66, 73}) {
            Scenario night = night_of({{obstruction, 60}, {movement, struggle, 2}}, {Role::mat, role});
            night.run_until(150);
            INFO(std::string(name(role)), " at ", struggle, night.timeline());
            CHECK(night.percent(State::alert2, 87) == 100);
        }
    }
}

TEST_CASE("hazard 9: nor does a struggle in fits") {
    std::vector<sim::Event> events{{obstruction, 60}};
    for (Seconds at = 62; at < 150; at += 8) {
        events.push_back({movement, at, 2});
    }
    Scenario night = night_of(events, {Role::mat, Role::sound});
    night.run_until(150);
    INFO(night.timeline());
    CHECK(night.percent(State::alert2, 105) == 100);
}

// The first rustles pass for breaths, and docs/safety.md gives the delay.
TEST_CASE("hazard 9: nor does one that leaves a microphone only two seconds between fits") {
    std::vector<sim::Event> events{{obstruction, 60}};
    for (Seconds at = 60; at < 140; at += 6) {
        events.push_back({movement, at, 4});
    }
    CHECK(night_of(events, {Role::mat, Role::sound}).run_until(140).percent(State::alert2, 125) == 100);
}

TEST_CASE("hazard 9: efforts against a blocked airway give no OK after a pause") {
    for (const Role air : {Role::airway, Role::sound}) {
        for (const Seconds pause_s : {14., 25.}) {
            Scenario night(
                {.channels = channels_of({Role::mat, air}), .events = {{obstruction, 60}, {apnea, 60, pause_s}}},
                settings_for(Sleeper::infant), {.agitator = true, .sounder = true});
            night.run_until(150);
            INFO(name(air), night.timeline());
            CHECK(night.percent(State::ok, 74) == 0);
            CHECK(night.percent(State::alert2, 115) == 100);
        }
    }
}

TEST_CASE("hazard 9: a drop of water that passes for breaths does not hide an obstruction for good") {
    for (const Seconds at : {62., 100.}) {
        for (std::uint64_t seed = 1; seed <= 3; ++seed) {
            sim::Script script{.channels = channels_of({Role::mat, Role::airway}),
                               .events = {{obstruction, 60}, {droplet, at, 6}}};
            script.seed = seed;
            Scenario night(script);
            night.run_until(200);
            INFO(night.timeline());
            CHECK(night.percent(State::alert2, at + 45) == 100);
        }
    }
}

TEST_CASE("a microphone that the siren has deafened raises no obstruction when breathing returns") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        for (const Seconds pause_s : {14, 16, 18, 20, 23, 25, 28, 45}) {
            Scenario night({.sleeper = sleeper,
                            .channels = channels_of({Role::mat, Role::sound}),
                            .events = {{apnea, 60, pause_s}}},
                           settings_for(sleeper), {.agitator = true, .sounder = true});
            night.run_until(160);
            INFO(pause_s, night.timeline());
            CHECK(night.percent(State::ok, 80 + pause_s) == 100);
        }
    }
}

TEST_CASE("hazard 9: an airflow sensor that has never found a breath is listed") {
    for (const Role role : {Role::sound, Role::airway}) {
        Scenario night = night_of({{obstruction, 0, 60}}, {Role::mat, role});
        night.run_until(100);
        INFO(std::string(name(role)), night.timeline());
        CHECK(night.first(AlarmKind::airflow_not_monitored) < 31);
        CHECK(std::ranges::none_of(night.status().alarms, &Alarm::active));
    }
}

TEST_CASE("hazard 27: a loose contact restarts no timer") {
    struct Contact {
        Seconds every_s;
        Seconds open_s;
    };
    for (const Contact contact : {Contact{5, 0.004}, Contact{0.7, 0.004}, Contact{3, 0.1}, Contact{1, 0.3}}) {
        for (const EventKind stop : {apnea, arrest}) {
            Scenario night = night_of({{stop, 60}});
            night.alter([&](const Channel& channel, Seconds start, std::span<float> samples) {
                for (std::size_t index = 0; index < samples.size(); ++index) {
                    const Seconds time = start + (static_cast<double>(index) + 0.5) / channel.rate_hz;
                    if (time > 62 && std::fmod(time, contact.every_s) < contact.open_s) {
                        samples[index] = channel.rails->high;
                    }
                }
            });
            night.run_until(180);
            INFO(contact.every_s, " ", contact.open_s, " ", std::string(name(stop)), night.timeline());
            CHECK(night.percent(State::ok, 74) == 0);
            CHECK(night.percent([](const Snapshot& now) { return now.status.state >= State::alert2; }, 82) == 100);
            CHECK(night.percent([](const Snapshot& now) { return now.status.moving; }, 62) == 0);
        }
    }
}

TEST_CASE("hazard 27: clipped samples raise no alarm for a sleeper who is well") {
    Scenario night = night_of({});
    night.alter([](const Channel& channel, Seconds start, std::span<float> samples) {
        if (std::fmod(start + 0.01, 2) < 0.1) {
            samples.back() = channel.rails->low;
        }
    });
    CHECK(night.run_until(150).first_alert() == forever);
    CHECK(night.heart_rate(30).right > 95);
    CHECK(night.breath_rate(30).right > 95);
}

}  // namespace
}  // namespace bedwatch::testing::collapse
