#pragma once

#include "daemon/history/night.hpp"
#include "daemon/history/report/chart.hpp"

namespace bedwatch::history {

/// Draws a replay in strips of two minutes: each sensor's signal, the evidence of breathing, each source's status and
/// the state. Past `max_strips`, the calm ones are left out.
class EvidencePlot final : public NightSink, private SampleSink {
public:
    static constexpr std::size_t max_strips = 30;

    /// `samples` is a second reader of the recording, or null for a pipe, whose raw signals are then not drawn.
    EvidencePlot(const Night& night, std::unique_ptr<hal::Recording> samples);

    using NightSink::add;
    void add(const Waveform& waveform) override;
    void add(const Status& status) override;
    void stop(Seconds time) override;

    std::string page() const;

private:
    struct Strip {
        Html figure;
        bool wanted = false;  ///< it has an alarm or a fault, or leads up to one
    };

    void push(const SampleBlock& block) override;
    void finish_strip();
    Html source_rows(const TimeAxis& axis, std::size_t source) const;

    const Night& night_;
    std::unique_ptr<hal::Recording> samples_;
    std::vector<std::vector<Point>> signals_;  ///< by channel
    std::vector<Point> breathing_;
    std::vector<Status> seconds_;
    std::vector<Strip> strips_;
    std::size_t left_out_ = 0;
};

}  // namespace bedwatch::history
