#pragma once

#include <memory>

#include "pipeline/hemodynamics/worn_state.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::fusion {

/// The analysers for a set of channels. They step in this order, so each can read the reports of those before it.
struct SourceTable {
    SourceTable(const DetectionSettings& settings, const std::vector<Channel>& channels, WornState& worn);

    std::vector<std::unique_ptr<Source>> sources;
    std::vector<std::unique_ptr<Gauge>> gauges;
};

}  // namespace bedwatch::fusion
