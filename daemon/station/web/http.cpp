#include "daemon/station/web/http.hpp"

#include <arpa/inet.h>
#include <microhttpd.h>
#include <netdb.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "daemon/service/json_writer.hpp"
#include "hal/os/handle.hpp"
#include "hal/os/shared_library.hpp"
#include "hal/os/strings.hpp"
#include "hal/os/whole_file.hpp"

namespace bedwatch::station {

inline constexpr hal::SharedLibrary libmicrohttpd("libmicrohttpd.so.12");
BEDWATCH_IMPORT(libmicrohttpd, MHD_add_response_header);
BEDWATCH_IMPORT(libmicrohttpd, MHD_create_response_from_buffer);
BEDWATCH_IMPORT(libmicrohttpd, MHD_create_response_from_callback);
BEDWATCH_IMPORT(libmicrohttpd, MHD_destroy_response);
BEDWATCH_IMPORT(libmicrohttpd, MHD_get_connection_info);
BEDWATCH_IMPORT(libmicrohttpd, MHD_get_connection_values);
BEDWATCH_IMPORT(libmicrohttpd, MHD_get_daemon_info);
BEDWATCH_IMPORT(libmicrohttpd, MHD_queue_response);
BEDWATCH_IMPORT(libmicrohttpd, MHD_start_daemon);
BEDWATCH_IMPORT(libmicrohttpd, MHD_stop_daemon);

namespace {

/// A page holds up to six, so this serves some forty screens, and no one machine can take them all.
constexpr unsigned max_connections = 256;
constexpr unsigned max_connections_per_address = 64;
/// Streams write each second, so only a dead or idle connection is this quiet.
constexpr unsigned idle_timeout_s = 15;
/// Holds the request line and headers; a browser sends under 2 KB.
constexpr std::size_t connection_memory_bytes = 32 * 1024;
constexpr std::size_t thread_stack_bytes = 512 * 1024;
constexpr std::size_t stream_block_bytes = 16 * 1024;

MHD_Result collect_field(void* target, MHD_ValueKind kind, const char* key, const char* value) {
    std::string name = key;
    if (kind == MHD_HEADER_KIND) {
        name = hal::lowered(name);
    }
    static_cast<Fields*>(target)->emplace(std::move(name), value != nullptr ? value : "");
    return MHD_YES;
}

std::string peer_of(MHD_Connection* connection) {
    const sockaddr* address = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    const socklen_t size = address->sa_family == AF_INET6 ? sizeof(sockaddr_in6) : sizeof(sockaddr_in);
    std::array<char, NI_MAXHOST> text{};
    getnameinfo(address, size, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
    return text.data();
}

std::unique_ptr<Request> read_head(MHD_Connection* connection, const char* method, const char* path) {
    auto request = std::make_unique<Request>(Request{.method = method, .path = path, .peer = peer_of(connection)});
    MHD_get_connection_values(connection, MHD_HEADER_KIND, collect_field, &request->headers);
    MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, collect_field, &request->query);
    MHD_get_connection_values(connection, MHD_COOKIE_KIND, collect_field, &request->cookies);
    return request;
}

/// Hands a stream's pieces to the library in blocks of the size that it asks for.
struct StreamReader {
    Stream stream;
    std::string piece;
    std::size_t sent = 0;

    static ssize_t read(void* self, std::uint64_t /*position*/, char* buffer, std::size_t capacity) noexcept {
        auto& reader = *static_cast<StreamReader*>(self);
        if (reader.sent == reader.piece.size()) {
            auto next = reader.stream();
            if (!next) {
                return MHD_CONTENT_READER_END_OF_STREAM;
            }
            reader.piece = std::move(*next);
            reader.sent = 0;
        }
        const std::size_t count = reader.piece.copy(buffer, capacity, reader.sent);
        reader.sent += count;
        return static_cast<ssize_t>(count);
    }

    static void release(void* self) { delete static_cast<StreamReader*>(self); }
};

MHD_Result send_response(MHD_Connection* connection, Response response) {
    const hal::Handle<MHD_Response, &MHD_destroy_response> reply(
        response.stream
            ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, stream_block_bytes, StreamReader::read,
                                                new StreamReader{std::move(response.stream)}, StreamReader::release)
            : MHD_create_response_from_buffer(response.body.size(), response.body.data(), MHD_RESPMEM_MUST_COPY));
    if (!reply) {
        return MHD_NO;
    }
    response.headers.emplace("Content-Type", response.type);
    for (const auto& [name, value] : response.headers) {
        MHD_add_response_header(reply.get(), name.c_str(), value.c_str());
    }
    return MHD_queue_response(connection, response.status, reply.get());
}

void release_request(void* /*parts*/, MHD_Connection* /*connection*/, void** request, MHD_RequestTerminationCode) {
    delete static_cast<Request*>(std::exchange(*request, nullptr));
}

sockaddr_storage socket_address(const config::WebSettings& settings, bool ipv6) {
    sockaddr_storage storage{};
    const auto port = htons(static_cast<std::uint16_t>(settings.port));
    if (ipv6) {
        sockaddr_in6 address{.sin6_family = AF_INET6, .sin6_port = port};
        inet_pton(AF_INET6, settings.address.c_str(), &address.sin6_addr);
        std::memcpy(&storage, &address, sizeof address);
    } else {
        sockaddr_in address{.sin_family = AF_INET, .sin_port = port};
        inet_pton(AF_INET, settings.address.c_str(), &address.sin_addr);
        std::memcpy(&storage, &address, sizeof address);
    }
    return storage;
}

}  // namespace

std::string field(const Fields& fields, std::string_view name) {
    const auto found = fields.find(name);
    return found == fields.end() ? "" : found->second;
}

Response refusal(unsigned status, std::string_view why) {
    return {.status = status, .body = service::JsonWriter().object().field("error", why).finish()};
}

class HttpServer::Parts {
public:
    Parts(const config::WebSettings& settings, Handler handler) : handler_(std::move(handler)) {
        const bool tls = !settings.cert_file.empty();
        const bool ipv6 = settings.address.find(':') != std::string::npos;
        const bool any_address = settings.address == "::" || settings.address == "0.0.0.0";
        const std::string host = ipv6 ? "[" + settings.address + "]" : settings.address;
        if (tls) {
            certificate_ = hal::read_small_file(settings.cert_file);
            key_ = hal::read_small_file(settings.key_file);
        }
        unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;
        flags |= tls ? unsigned{MHD_USE_TLS} : 0;
        flags |= ipv6 ? unsigned{MHD_USE_DUAL_STACK} : 0;
        errno = 0;
        start(flags, socket_address(settings, ipv6), tls);
        if (!daemon_) {
            const bool address_fault = !tls || errno == EADDRINUSE || errno == EADDRNOTAVAIL || errno == EACCES;
            throw std::runtime_error("cannot serve the page on " + host + ":" + std::to_string(settings.port) + ": " +
                                     (address_fault
                                          ? std::strerror(errno)
                                          : settings.cert_file + " and " + settings.key_file +
                                                " are not a certificate and its unencrypted key in PEM form"));
        }
        url_ = (tls ? "https://" : "http://") + (any_address ? "localhost" : host) + ":" +
               std::to_string(MHD_get_daemon_info(daemon_.get(), MHD_DAEMON_INFO_BIND_PORT)->port) + "/";
    }

    const std::string& url() const { return url_; }

private:
    void start(unsigned flags, sockaddr_storage address, bool tls) {
        static constexpr const char* tls_1_2_and_later = "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";
        std::vector<MHD_OptionItem> options{
            {MHD_OPTION_SOCK_ADDR, 0, &address},
            {MHD_OPTION_CONNECTION_LIMIT, max_connections, nullptr},
            {MHD_OPTION_PER_IP_CONNECTION_LIMIT, max_connections_per_address, nullptr},
            {MHD_OPTION_CONNECTION_TIMEOUT, idle_timeout_s, nullptr},
            {MHD_OPTION_CONNECTION_MEMORY_LIMIT, connection_memory_bytes, nullptr},
            {MHD_OPTION_THREAD_STACK_SIZE, thread_stack_bytes, nullptr},
        };
        if (tls) {
            options.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, certificate_.data()});
            options.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, key_.data()});
            options.push_back({MHD_OPTION_HTTPS_PRIORITIES, 0, const_cast<char*>(tls_1_2_and_later)});
        }
        options.push_back({MHD_OPTION_END, 0, nullptr});
        daemon_.reset(MHD_start_daemon(flags, 0, nullptr, nullptr, on_request, this, MHD_OPTION_ARRAY, options.data(),
                                       MHD_OPTION_NOTIFY_COMPLETED, release_request, nullptr, MHD_OPTION_END));
    }

    /// Called once for the head, once for each piece of the body, and once more at its end.
    static MHD_Result on_request(void* self, MHD_Connection* connection, const char* path, const char* method,
                                 const char* /*version*/, const char* piece, std::size_t* piece_size,
                                 void** context) noexcept {
        try {
            if (*context == nullptr) {
                auto request = read_head(connection, method, path);
                if (std::strtoull(field(request->headers, "content-length").c_str(), nullptr, 10) > max_body_bytes) {
                    return send_response(connection, refusal(413, "The body is over the limit of 4096 bytes"));
                }
                *context = request.release();
                return MHD_YES;
            }
            auto& request = *static_cast<Request*>(*context);
            if (*piece_size > 0) {
                // A chunked body declares no length, and cannot be answered half way: it is cut off.
                request.body.append(piece, std::exchange(*piece_size, 0));
                return request.body.size() <= max_body_bytes ? MHD_YES : MHD_NO;
            }
            return send_response(connection, static_cast<Parts*>(self)->handler_(request));
        } catch (const std::exception& error) {
            return send_response(connection, refusal(500, error.what()));
        }
    }

    Handler handler_;
    std::string certificate_;
    std::string key_;
    std::string url_;
    hal::Handle<MHD_Daemon, &MHD_stop_daemon> daemon_;
};

HttpServer::HttpServer(const config::WebSettings& settings, Handler handler)
    : parts_(std::make_unique<Parts>(settings, std::move(handler))) {}

HttpServer::~HttpServer() = default;

const std::string& HttpServer::url() const { return parts_->url(); }

}  // namespace bedwatch::station
