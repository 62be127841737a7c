#pragma once

#include "pipeline/respiration/breath_evidence.hpp"
#include "tests/rigs/training/random_episode.hpp"

namespace bedwatch::training {

enum class Answer : std::uint8_t { no, yes, either };

/// One frame as the network sees it, and what it should say then.
struct Frame {
    respiration::Activations features;
    std::array<Answer, respiration::judgement_count> answers;
};

/// Plays an episode on the simulated bed, through the hub's own features.
std::vector<Frame> frames_of(const Episode& episode);

}  // namespace bedwatch::training
