#pragma once

namespace bedwatch::service {

/// Puts the calling thread, and those it goes on to start, ahead of ordinary ones. A thread that is already
/// real-time keeps its priority, and one that runs half a second without a rest loses it. False when not permitted.
bool enter_real_time();

void leave_real_time();

/// Keeps every page, once used, in memory, and reads in the whole program now, so that the first alarm of the
/// night does not wait for the disk. False when not permitted.
bool lock_memory();

}  // namespace bedwatch::service
