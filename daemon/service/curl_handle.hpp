#pragma once

#include <curl/curl.h>

#include <stdexcept>

#include "hal/os/handle.hpp"
#include "hal/os/shared_library.hpp"

// These macros only count the arguments, and would garble the imports.
#undef curl_easy_getinfo
#undef curl_easy_setopt

namespace bedwatch {

inline constexpr hal::SharedLibrary libcurl("libcurl.so.4");
BEDWATCH_IMPORT(libcurl, curl_easy_cleanup);
BEDWATCH_IMPORT(libcurl, curl_easy_getinfo);
BEDWATCH_IMPORT(libcurl, curl_easy_init);
BEDWATCH_IMPORT(libcurl, curl_easy_perform);
BEDWATCH_IMPORT(libcurl, curl_easy_recv);
BEDWATCH_IMPORT(libcurl, curl_easy_send);
BEDWATCH_IMPORT(libcurl, curl_easy_setopt);
BEDWATCH_IMPORT(libcurl, curl_easy_strerror);
BEDWATCH_IMPORT(libcurl, curl_global_init);
BEDWATCH_IMPORT(libcurl, curl_slist_append);
BEDWATCH_IMPORT(libcurl, curl_slist_free_all);

}  // namespace bedwatch

namespace bedwatch::service {

using CurlHandle = hal::Handle<CURL, &curl_easy_cleanup>;

/// A handle that is safe on any thread.
inline CurlHandle make_curl_handle() {
    static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
    CurlHandle handle(started == CURLE_OK ? curl_easy_init() : nullptr);
    if (!handle) {
        throw std::runtime_error("cannot start libcurl");
    }
    curl_easy_setopt(handle.get(), CURLOPT_NOSIGNAL, 1L);
    return handle;
}

}  // namespace bedwatch::service
