#pragma once

namespace bedwatch::history {

/// SQLite maps a file into memory, and when the card under it fails, touching it raises SIGBUS. After this
/// call that halts only the calling thread, which then looks like a stalled disk; the alarms go on.
void halt_this_thread_on_bus_error();

}  // namespace bedwatch::history
