#pragma once

#include <iio.h>

#include "hal/os/shared_library.hpp"

namespace bedwatch::hal {

inline constexpr SharedLibrary libiio("libiio.so.0");
BEDWATCH_IMPORT(libiio, iio_buffer_destroy);
BEDWATCH_IMPORT(libiio, iio_buffer_first);
BEDWATCH_IMPORT(libiio, iio_buffer_refill);
BEDWATCH_IMPORT(libiio, iio_buffer_set_blocking_mode);
BEDWATCH_IMPORT(libiio, iio_buffer_step);
BEDWATCH_IMPORT(libiio, iio_channel_attr_read_double);
BEDWATCH_IMPORT(libiio, iio_channel_attr_write);
BEDWATCH_IMPORT(libiio, iio_channel_convert);
BEDWATCH_IMPORT(libiio, iio_channel_enable);
BEDWATCH_IMPORT(libiio, iio_channel_find_attr);
BEDWATCH_IMPORT(libiio, iio_channel_get_data_format);
BEDWATCH_IMPORT(libiio, iio_channel_get_id);
BEDWATCH_IMPORT(libiio, iio_channel_is_scan_element);
BEDWATCH_IMPORT(libiio, iio_context_destroy);
BEDWATCH_IMPORT(libiio, iio_context_get_device);
BEDWATCH_IMPORT(libiio, iio_context_get_devices_count);
BEDWATCH_IMPORT(libiio, iio_create_local_context);
BEDWATCH_IMPORT(libiio, iio_device_attr_read_double);
BEDWATCH_IMPORT(libiio, iio_device_attr_write);
BEDWATCH_IMPORT(libiio, iio_device_buffer_attr_write);
BEDWATCH_IMPORT(libiio, iio_device_create_buffer);
BEDWATCH_IMPORT(libiio, iio_device_find_channel);
BEDWATCH_IMPORT(libiio, iio_device_get_channel);
BEDWATCH_IMPORT(libiio, iio_device_get_channels_count);
BEDWATCH_IMPORT(libiio, iio_device_get_id);
BEDWATCH_IMPORT(libiio, iio_device_get_label);
BEDWATCH_IMPORT(libiio, iio_device_get_name);
BEDWATCH_IMPORT(libiio, iio_device_set_trigger);

}  // namespace bedwatch::hal
