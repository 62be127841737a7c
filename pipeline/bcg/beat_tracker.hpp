#pragma once

#include "pipeline/bcg/beat_template.hpp"
#include "pipeline/bcg/period_estimator.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::bcg {

/// Picks, among candidates, the chain that best combines a beat's correlation with a heart's rhythm.
class BeatTracker {
public:
    explicit BeatTracker(const BeatPlan& plan) : shortest_(plan.shortest_interval()) {}

    /// Candidates come in order of time.
    void add(const Candidate& candidate, const Period& period);

    /// The next beat of the best chain, once enough has been seen after it to be sure of it.
    std::optional<Candidate> next_beat(Seconds searched_until, const Period& period);

    /// The moment up to which `next_beat` has given every beat.
    Seconds decided_until() const { return decided_until_; }

    void restart();

private:
    struct Link {
        Candidate beat;
        double score = 0;       ///< of the best chain that ends here
        std::size_t reach = 0;  ///< how many links back that chain's previous beat is; 0 for none
    };

    Seconds shortest_;
    RingBuffer<Link, 64> links_;
    Seconds taken_until_ = never;
    Seconds decided_until_ = never;
};

}  // namespace bedwatch::bcg
