#pragma once

#include "daemon/hub/payloads.hpp"
#include "daemon/mqtt/client.hpp"

namespace bedwatch::hub {

/// The messages by which Home Assistant learns of this hub's entities.
std::vector<mqtt::Message> discovery_messages(const Identity& hub, const std::vector<Channel>& channels,
                                              const std::string& prefix);

}  // namespace bedwatch::hub
