#pragma once

#include <memory>

namespace bedwatch::hal {

template <auto release>
struct Releaser {
    template <typename T>
    void operator()(T* pointer) const {
        (*release)(pointer);
    }
};

/// Owns a C library's object, as in `Handle<snd_pcm_t, snd_pcm_close>`. An imported function needs its `&`.
template <typename T, auto release>
using Handle = std::unique_ptr<T, Releaser<release>>;

}  // namespace bedwatch::hal
