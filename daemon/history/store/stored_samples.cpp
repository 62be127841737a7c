#include "daemon/history/store/stored_samples.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "daemon/history/annotations.hpp"

namespace bedwatch::history {
namespace {

constexpr Seconds joining_step_s = 1;

/// After a hole the pipeline needs a moment to trust its sensors again; armed sooner, it would call that a fault.
constexpr Seconds sensor_recovery_s = 2;

class JoinedStretches final : public hal::Recording, private SampleSink {
public:
    JoinedStretches(std::vector<Stretch> stretches, Seconds start_time, Seconds length_s) : length_s_(length_s) {
        hal::Selection selection;
        for (Stretch& stretch : stretches) {
            try {
                merge_channels(*hal::open_recording({stretch.path}), stretch, selection);
                stretches_.push_back(std::move(stretch));
            } catch (const hal::FileError& error) {
                selection.warnings.emplace_back(error.what());
            }
        }
        adopt(std::move(selection));
        set_start_time(start_time);
    }

    std::optional<double> progress() const override {
        return static_cast<double>(next_) / static_cast<double>(std::max<std::size_t>(1, stretches_.size()));
    }

private:
    static void merge_channels(const hal::Recording& file, const Stretch& stretch, hal::Selection& selection) {
        for (std::size_t index = 0; index < file.channels().size(); ++index) {
            const Channel& channel = file.channels()[index];
            const auto known = std::ranges::find(selection.channels, channel.id, &Channel::id);
            if (known == selection.channels.end()) {
                selection.channels.push_back(channel);
                selection.origins.push_back(file.origins()[index]);
            } else if (known->rate_hz != channel.rate_hz) {
                selection.warnings.push_back(stretch.path.string() + ": " + name(channel.id) +
                                             " has another rate than before and is left out; export it with --from");
            } else if (known->rails && !(channel.rails && channel.rails->low == known->rails->low &&
                                         channel.rails->high == known->rails->high)) {
                known->rails.reset();
            }
        }
    }

    bool decode_more() override {
        if (!file_ && !open_next()) {
            reached(length_s_);
            return false;
        }
        read_s_ += joining_step_s;
        const Seconds until = std::min(read_s_, length_s_ - start_);
        const bool goes_on = file_->read_until(until, *this) && until == read_s_;
        if (opening_ && opening_->time <= std::max(0.0, start_ + until)) {
            annotate(*std::exchange(opening_, std::nullopt));
        }
        if (!opening_ || !goes_on) {
            pass_on_annotations(goes_on ? until : length_s_ - start_);
        }
        if (goes_on) {
            reached(start_ + until);
            return true;
        }
        for (std::string& warning : file_->take_warnings()) {
            warn(std::move(warning));
        }
        file_.reset();
        if (next_ < stretches_.size() && !stretches_[next_].follows_on) {
            annotate({start_ + stretches_[next_ - 1].length_s, std::string(stretch_ends)});
        }
        return true;
    }

    /// None goes before the opening: an `arm` in a stretch's first seconds would meet sensors not yet trusted.
    void pass_on_annotations(Seconds until) {
        while (auto annotation = file_->take_annotation(until)) {
            if (start_ + annotation->time >= 0) {
                annotate({std::max(opens_at_, start_ + annotation->time), std::move(annotation->text)});
            }
        }
    }

    bool open_next() {
        if (next_ == stretches_.size()) {
            return false;
        }
        const Stretch& stretch = stretches_[next_];
        file_ = hal::open_recording({stretch.path});
        start_ = stretch.start;
        read_s_ = 0;
        if (next_ == 0 ? stretch.starts_in_standby : !stretch.follows_on) {
            opens_at_ = next_ == 0 ? 0 : start_ + sensor_recovery_s;
            opening_ = {opens_at_,
                        std::string(stretch.starts_in_standby ? stretch_starts_in_standby : stretch_starts_armed)};
        }
        ++next_;
        return true;
    }

    void push(const SampleBlock& block) override {
        const auto channel = std::ranges::find(channels(), file_->channels()[block.channel].id, &Channel::id);
        const Seconds start = start_ + block.start;
        const double early = std::max(0.0, std::ceil(-start * block.rate_hz - 1e-3));
        if (channel == channels().end() || channel->rate_hz != block.rate_hz ||
            early >= static_cast<double>(block.samples.size())) {
            return;
        }
        const std::span<const float> samples = block.samples.subspan(static_cast<std::size_t>(early));
        const auto index = static_cast<std::size_t>(channel - channels().begin());
        std::ranges::copy(samples, append(index, start + early / block.rate_hz, samples.size()).begin());
    }

    std::vector<Stretch> stretches_;
    Seconds length_s_;
    std::size_t next_ = 0;
    std::unique_ptr<hal::Recording> file_;
    std::optional<hal::Annotation> opening_;
    Seconds opens_at_ = 0;
    Seconds start_ = 0;
    Seconds read_s_ = 0;
};

}  // namespace

std::unique_ptr<hal::Recording> join_stretches(std::vector<Stretch> stretches, Seconds start_time, Seconds length_s) {
    return std::make_unique<JoinedStretches>(std::move(stretches), start_time, length_s);
}

}  // namespace bedwatch::history
