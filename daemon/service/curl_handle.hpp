#pragma once

#include <curl/curl.h>

#include <memory>
#include <stdexcept>

namespace bedwatch::service {

using CurlHandle = std::unique_ptr<CURL, decltype(&curl_easy_cleanup)>;

/// A handle that is safe on any thread.
inline CurlHandle make_curl_handle() {
    static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
    CurlHandle handle(started == CURLE_OK ? curl_easy_init() : nullptr, curl_easy_cleanup);
    if (!handle) {
        throw std::runtime_error("cannot start libcurl");
    }
    curl_easy_setopt(handle.get(), CURLOPT_NOSIGNAL, 1L);
    return handle;
}

}  // namespace bedwatch::service
