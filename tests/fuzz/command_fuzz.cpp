#include <cstdlib>
#include <nlohmann/json.hpp>

#include "daemon/hub/command_gate.hpp"
#include "daemon/hub/payloads.hpp"

/// Whatever comes, nothing guarded passes a gate that allows none, and the reply is JSON.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace bedwatch;
    const std::string_view payload(reinterpret_cast<const char*>(data), size);
    hub::StatusLedger ledger("b1");
    ledger.add(0);
    if (const auto answer = hub::parse_station_answer(payload); answer && ledger.sent_at(*answer) > 0) {
        std::abort();
    }
    const hub::Request request = hub::parse_request(payload);
    const std::string_view refusal = hub::CommandGate({}).refusal(request, ledger, 1, 1);
    const bool silences = request.command == "pause" || request.command == "standby" || request.command.empty();
    const std::string reply = hub::reply_payload(request, {refusal.empty(), refusal}, ledger.latest(), 1);
    if ((silences && refusal.empty()) || !nlohmann::json::accept(reply)) {
        std::abort();
    }
    return 0;
}
