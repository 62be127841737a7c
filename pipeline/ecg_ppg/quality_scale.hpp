#pragma once

// Fusion heeds a source whose quality is at least half the best. These place each kind on that scale.
namespace bedwatch::ecg_ppg {

/// A clean ECG has 1, and so outvotes a PPG, whose pulses are more easily missed or mimicked.
inline constexpr float clean_ppg_quality = 0.8F;

/// The least for beats seen clearly, so that they refute the silence of even a perfect channel.
inline constexpr float clear_quality = 0.55F;

/// For beats inferred through motion or noise: heeded only while no channel is clean.
inline constexpr float stand_in_quality = 0.45F;

/// The most for a channel whose window is discarded, which must not outweigh a stand-in.
inline constexpr float discarded_quality = 0.2F;

}  // namespace bedwatch::ecg_ppg
