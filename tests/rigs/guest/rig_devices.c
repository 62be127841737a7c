/* A GPIO chip, an MCP3208 behind spidev and a MAX30102-like IIO device, for a kernel with no such hardware.
 * Only the silicon is made up: the hub reaches it through the kernel's own interfaces. */
#include <linux/gpio/driver.h>
#include <linux/iio/buffer.h>
#include <linux/iio/iio.h>
#include <linux/iio/kfifo_buf.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/random.h>
#include <linux/spi/spi.h>

static struct platform_device* board;

/* Read and set through /sys/module/rig_devices/parameters/. As on a Pi, a released line keeps its level. */
static int levels[3];
module_param_array(levels, int, NULL, 0644);
static const char* const line_names[] = {"GPIO18", "GPIO23", "GPIO22"};

static int get_level(struct gpio_chip* chip, unsigned offset) { return levels[offset]; }
static void set_level(struct gpio_chip* chip, unsigned offset, int level) { levels[offset] = level; }
static int make_input(struct gpio_chip* chip, unsigned offset) { return 0; }

static int make_output(struct gpio_chip* chip, unsigned offset, int level) {
    set_level(chip, offset, level);
    return 0;
}

static struct gpio_chip gpio = {.label = "rig", .owner = THIS_MODULE, .base = -1, .ngpio = ARRAY_SIZE(levels),
                                .names = line_names, .get = get_level, .set = set_level,
                                .direction_input = make_input, .direction_output = make_output};

/* Input n reads about 1000 + 300 n. Like the chip, it converts once for each fall of chip select. */
static bool converted;

static void select_adc(struct spi_device* device, bool level) { converted = false; }

static int convert(struct spi_controller* bus, struct spi_device* device, struct spi_transfer* transfer) {
    const u8* sent = transfer->tx_buf;
    u8* reply = transfer->rx_buf;
    int counts = 0;
    if (transfer->len != 3 || !sent || !reply) {
        return -EINVAL;
    }
    if (!converted && (sent[0] & 0xFE) == 6) {
        counts = 1000 + 300 * ((sent[0] & 1) << 2 | sent[1] >> 6) + (get_random_u32() & 7);
    }
    converted = true;
    reply[0] = 0xFF;
    reply[1] = 0xE0 | counts >> 8;
    reply[2] = counts;
    return 0;
}

static int add_adc(void) {
    struct spi_board_info adc = {.modalias = "dh2228fv", .max_speed_hz = 1000000}; /* a name that spidev binds */
    struct spi_controller* bus = __spi_alloc_controller(&board->dev, 0, false);
    if (!bus) {
        return -ENOMEM;
    }
    bus->bus_num = 0;
    bus->num_chipselect = 1;
    bus->set_cs = select_adc;
    bus->transfer_one = convert;
    return spi_register_controller(bus) ?: spi_new_device(bus, &adc) ? 0 : -ENODEV;
}

#define LIGHT(index, colour)                                                                       \
    {.type = IIO_INTENSITY, .modified = 1, .channel2 = colour, .scan_index = index,                \
     .scan_type = {.sign = 'u', .realbits = 18, .storagebits = 32, .shift = 8, .endianness = IIO_BE}}

static const struct iio_chan_spec lights[] = {LIGHT(0, IIO_MOD_LIGHT_RED), LIGHT(1, IIO_MOD_LIGHT_IR)};
static const unsigned long both_lights[] = {3, 0};
static const struct iio_info no_attributes;
static struct iio_dev* oximeter;
static unsigned long next_sample;

/* A hundred samples a second, in bursts as from the chip's FIFO. */
static void give_samples(struct work_struct* work) {
    for (; time_before(next_sample, jiffies); next_sample += HZ / 50) {
        for (int count = 0; count < 2 && iio_buffer_enabled(oximeter); ++count) {
            const u32 noise = get_random_u32() & 63;
            const __be32 scan[2] __aligned(8) = {cpu_to_be32((120000 + noise) << 8), cpu_to_be32((200000 + noise) << 8)};
            iio_push_to_buffers(oximeter, scan);
        }
    }
    schedule_delayed_work(to_delayed_work(work), HZ / 10);
}
static DECLARE_DELAYED_WORK(sampler, give_samples);

static int add_oximeter(void) {
    oximeter = iio_device_alloc(&board->dev, 0);
    if (!oximeter) {
        return -ENOMEM;
    }
    oximeter->name = "max30102";
    oximeter->info = &no_attributes;
    oximeter->channels = lights;
    oximeter->num_channels = ARRAY_SIZE(lights);
    oximeter->available_scan_masks = both_lights;
    next_sample = jiffies;
    return devm_iio_kfifo_buffer_setup(&board->dev, oximeter, NULL) ?: iio_device_register(oximeter);
}

/* There is no way out: the machine is thrown away. */
static int __init add_devices(void) {
    int error;
    board = platform_device_register_simple("bedwatch-rig", -1, NULL, 0);
    error = PTR_ERR_OR_ZERO(board) ?: gpiochip_add_data(&gpio, NULL) ?: add_adc() ?: add_oximeter();
    if (!error) {
        schedule_delayed_work(&sampler, 0);
    }
    return error;
}
module_init(add_devices);

MODULE_DESCRIPTION("Devices for the bedwatch proof");
MODULE_LICENSE("Dual MIT/GPL");
