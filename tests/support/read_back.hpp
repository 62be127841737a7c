#pragma once

#include <algorithm>
#include <cmath>

#include "hal/recording/recording.hpp"

namespace bedwatch::testing {

/// All of a recording in memory, read second by second as replay reads it.
struct ReadBack final : SampleSink {
    explicit ReadBack(const hal::RecordingSettings& settings) : ReadBack(hal::open_recording(settings)) {}

    explicit ReadBack(std::unique_ptr<hal::Recording> opened)
        : recording(std::move(opened)), samples(recording->channels().size()) {
        while (recording->read_until(seconds + 1, *this)) {
            ++seconds;
            while (auto annotation = recording->take_annotation(seconds)) {
                annotations.push_back(std::move(*annotation));
            }
        }
        for (const std::string& warning : recording->take_warnings()) {
            warnings += warning + "\n";
        }
    }

    void push(const SampleBlock& block) override {
        std::vector<float>& all = samples[block.channel];
        const auto first = static_cast<std::size_t>(std::lround(block.start * block.rate_hz));
        all.resize(std::max(all.size(), first + block.samples.size()), missing_sample);
        std::ranges::copy(block.samples, all.begin() + static_cast<std::ptrdiff_t>(first));
    }

    const Channel& channel(std::size_t index = 0) const { return recording->channels().at(index); }

    std::string roles() const {
        std::string names;
        for (const Channel& each : recording->channels()) {
            names += (names.empty() ? "" : " ") + name(each.id);
        }
        return names;
    }

    Seconds missing_s(std::size_t index = 0) const {
        const auto count = std::ranges::count_if(samples[index], [](float sample) { return std::isnan(sample); });
        return static_cast<double>(count) / channel(index).rate_hz;
    }

    /// The furthest that any sample present lies from `truth(time)`.
    template <typename Truth>
    double worst_error(Truth truth, std::size_t index = 0) const {
        double worst = 0;
        for (std::size_t number = 0; number < samples[index].size(); ++number) {
            const Seconds time = static_cast<double>(number) / channel(index).rate_hz;
            worst = std::fmax(worst, std::abs(samples[index][number] - truth(time)));
        }
        return worst;
    }

    std::unique_ptr<hal::Recording> recording;
    std::vector<std::vector<float>> samples;  ///< by channel; NaN in the gaps
    std::vector<hal::Annotation> annotations;
    std::string warnings;
    int seconds = 0;
};

}  // namespace bedwatch::testing
