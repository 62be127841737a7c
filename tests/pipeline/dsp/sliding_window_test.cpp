#include "pipeline/dsp/sliding_window.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

namespace bedwatch::dsp {
namespace {

TEST_CASE("a sliding window holds the newest samples in order, however they are pushed") {
    CHECK(rc::check([](const std::vector<std::vector<short>>& blocks) {
        SlidingWindow window(7);
        window.fill_with_zeros();
        std::vector<float> all(7);
        for (const std::vector<short>& block : blocks) {
            const std::vector<float> samples(block.begin(), block.end());
            window.push(samples);
            all.insert(all.end(), samples.begin(), samples.end());
            RC_ASSERT(std::ranges::equal(window.last(100), std::span(all).last(7)));
            RC_ASSERT(*window.since(2) == all[all.size() - 3]);
        }
    }));
}

}  // namespace
}  // namespace bedwatch::dsp
