#pragma once

#include <complex>
#include <numbers>

#include "pipeline/input/analyser.hpp"

namespace bedwatch::fusion {

/// Whether one source's breaths keep step with those of another, by their phase-locking value. One that does not, such
/// as a rattling pad or a microphone that hears waves, is following something other than the sleeper.
///
/// A sensor of airflow that was in step and falls silent stays so, since that may be an obstruction. One at
/// the airway comes back into step by its silence.
class PhaseAgreement {
public:
    /// Any sensor but a microphone feels only the sleeper, and is presumed to be in step until it shows otherwise.
    explicit PhaseAgreement(Role role) : role_(role), doubt_(role == Role::sound ? 0 : 1) {}

    void update(Seconds now, const RhythmReport& source, const RhythmReport& reference) {
        const bool turned = now - reference.last_movement < movement_lag_s;
        const bool silent = role_ == Role::airway && now - source.last_event() > finding_s;
        if ((role_ != Role::sound || in_step()) && (&source == &reference || turned || silent)) {
            // The sleeper may have rolled onto a pad that felt nothing before, or turned the reference upside down.
            doubt_ = 1;
            lock_ = 0;
        }
        const bool breathed = is_new(source.last_event(), last_breath_);
        const bool was_due = is_new(reference.last_event(), last_due_);
        if (!reference.per_minute || reference.events.size() < 2) {
            return;
        }
        if (role_ == Role::airway || role_ == Role::sound ? breathed : was_due && source.following()) {
            doubt_ -= gain * doubt_;
        }
        if (breathed) {
            const Seconds period = reference.events.back() - reference.events.back(1);
            const double turns = (source.last_event() - reference.last_event()) / period;
            lock_ += gain * (std::polar(1.0, 2 * std::numbers::pi * turns) - lock_);
        }
    }

    bool in_step() const { return std::abs(lock_) + doubt_ > least_lock; }

private:
    static bool is_new(Seconds time, Seconds& newest) { return time > std::exchange(newest, std::max(newest, time)); }

    /// With these, it takes eight breaths to come into step, and about as many to fall out of it.
    static constexpr double gain = 0.125;
    static constexpr double least_lock = 0.62;

    Role role_;
    double doubt_;  ///< the weight of the breaths not yet seen, which count in a presumed source's favour
    std::complex<double> lock_;
    Seconds last_breath_ = never;
    Seconds last_due_ = never;
};

}  // namespace bedwatch::fusion
