#include "daemon/station/hl7/mllp.hpp"

#include <poll.h>

#include <array>

#include "hal/os/clock.hpp"

namespace bedwatch::station {
namespace {

constexpr char frame_start = '\x0b';
constexpr std::string_view frame_end = "\x1c\r";
/// An acknowledgement is a few hundred bytes.
constexpr std::size_t max_answer_bytes = 64 * 1024;

}  // namespace

/// libcurl only connects here: it resolves, tries each address and keeps to the time limit.
MllpConnection::MllpConnection(const std::string& host, int port, Seconds timeout_s) {
    const std::string url =
        "http://" + (host.find(':') == std::string::npos ? host : "[" + host + "]") + ":" + std::to_string(port);
    curl_easy_setopt(handle_.get(), CURLOPT_URL, url.c_str());
    curl_easy_setopt(handle_.get(), CURLOPT_PROXY, "");
    curl_easy_setopt(handle_.get(), CURLOPT_CONNECT_ONLY, 1L);
    curl_easy_setopt(handle_.get(), CURLOPT_CONNECTTIMEOUT_MS, static_cast<long>(timeout_s * 1000));
    if (const CURLcode code = curl_easy_perform(handle_.get()); code != CURLE_OK) {
        throw std::runtime_error(curl_easy_strerror(code));
    }
}

void MllpConnection::await(CURLcode result, short events, Seconds deadline) const {
    const Seconds left_s = deadline - hal::monotonic_now();
    if (result != CURLE_OK && result != CURLE_AGAIN) {
        throw std::runtime_error("the connection was lost");
    }
    if (left_s <= 0) {
        throw std::runtime_error("no acknowledgement came");
    }
    if (result == CURLE_AGAIN) {
        pollfd socket{.events = events};
        curl_easy_getinfo(handle_.get(), CURLINFO_ACTIVESOCKET, &socket.fd);
        poll(&socket, 1, static_cast<int>(left_s * 1000) + 1);
    }
}

void MllpConnection::send(const std::string& message, Seconds deadline) {
    const std::string frame = frame_start + message + std::string(frame_end);
    for (std::size_t done = 0; done < frame.size();) {
        std::size_t count = 0;
        await(curl_easy_send(handle_.get(), frame.data() + done, frame.size() - done, &count), POLLOUT, deadline);
        done += count;
    }
}

std::string MllpConnection::receive(Seconds deadline) {
    while (received_.find(frame_end) == std::string::npos) {
        std::array<char, 4096> block{};
        std::size_t count = 0;
        const CURLcode result = curl_easy_recv(handle_.get(), block.data(), block.size(), &count);
        await(result == CURLE_OK && count == 0 ? CURLE_RECV_ERROR : result, POLLIN, deadline);
        received_.append(block.data(), count);
        if (received_.size() > max_answer_bytes) {
            throw std::runtime_error("the answer is not an MLLP frame");
        }
    }
    const std::size_t end = received_.find(frame_end);
    std::string message = received_.substr(0, end);
    received_.erase(0, end + frame_end.size());
    message.erase(0, message.find(frame_start) + 1);
    return message;
}

}  // namespace bedwatch::station
