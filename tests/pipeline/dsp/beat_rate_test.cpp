#include "pipeline/dsp/beat_rate.hpp"

#include <doctest/doctest.h>

namespace bedwatch::dsp {
namespace {

struct BeatingHeart {
    BeatRate rate{{25, 240}};
    Seconds now = 1e6;

    void beat(int count, Seconds interval) {
        for (int index = 0; index < count; ++index) {
            now += interval;
            rate.add(now);
        }
    }
    float per_minute() const { return rate.at(now).per_minute.value_or(0); }
};

TEST_CASE("a heart rate needs three intervals") {
    BeatingHeart heart;
    heart.beat(3, 0.5);
    CHECK(heart.per_minute() == 0);
    heart.beat(1, 0.5);
    CHECK(heart.per_minute() == doctest::Approx(120));
}

TEST_CASE("hazard 8: a heart rate expires when its beats cease") {
    BeatingHeart heart;
    heart.beat(30, 0.5);
    CHECK(heart.rate.at(heart.now + 2.9).per_minute);
    CHECK_FALSE(heart.rate.at(heart.now + 3.1).per_minute);
}

TEST_CASE("hazard 8: a sudden slow heart shows within four beats and does not spring back") {
    BeatingHeart heart;
    heart.beat(40, 0.4);
    heart.beat(3, 60.0 / 70);
    for (int beat = 0; beat < 15; ++beat) {
        heart.beat(1, 60.0 / 70);
        CHECK(heart.per_minute() == doctest::Approx(70));
    }
}

TEST_CASE("one pause is not a slow heart") {
    BeatingHeart heart;
    heart.beat(40, 0.5);
    heart.beat(1, 1.9);
    CHECK(heart.per_minute() > 100);
}

TEST_CASE("beats that went unseen do not lower the heart rate") {
    BeatingHeart heart;
    heart.beat(20, 0.5);
    heart.rate.interrupt();
    heart.beat(1, 2);
    heart.beat(4, 0.5);
    CHECK(heart.per_minute() == doctest::Approx(120));
    CHECK(heart.rate.at(heart.now).coverage == doctest::Approx(0.8));
}

TEST_CASE("frequent early beats are irregular, and a single one is not") {
    for (const int even_between : {4, 40}) {
        BeatingHeart heart;
        for (int round = 0; round < 6; ++round) {
            heart.beat(even_between, 1);
            heart.beat(1, 0.65);
            heart.beat(1, 1.35);
        }
        CHECK(heart.rate.at(heart.now).irregular == (even_between == 4));
    }
}

}  // namespace
}  // namespace bedwatch::dsp
