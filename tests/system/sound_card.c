/* An ALSA plugin that behaves as a card does where the file plugin does not: it has one format, rate and
 * channel count, runs on its own clock once started, and overruns when it is not read. Its right channel
 * carries a 441 Hz tone at a quarter of full scale. It is unplugged while the file $CARD_UNPLUGGED exists. */
#define PIC
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <math.h>
#include <stdint.h>
#include <sys/timerfd.h>

enum { rate_hz = 44100, frame_bytes = 6 };

struct card {
    snd_pcm_ioplug_t io;
    double started;
    uint64_t given;
};

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

static int unplugged(void) { return access(getenv("CARD_UNPLUGGED"), F_OK) == 0; }

static int tick_every(snd_pcm_ioplug_t* io, long nanoseconds) {
    const struct itimerspec period = {{0, nanoseconds}, {0, nanoseconds}};
    return timerfd_settime(io->poll_fd, 0, &period, NULL);
}

static int start(snd_pcm_ioplug_t* io) {
    struct card* card = io->private_data;
    card->started = now();
    card->given = 0;
    return tick_every(io, 10000000);
}

static int stop(snd_pcm_ioplug_t* io) { return tick_every(io, 0); }

static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t* io) {
    const struct card* card = io->private_data;
    const uint64_t taken = io->state == SND_PCM_STATE_RUNNING ? (now() - card->started) * rate_hz : card->given;
    return taken - card->given >= io->buffer_size ? -EPIPE : (snd_pcm_sframes_t)(taken % io->buffer_size);
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t* io, const snd_pcm_channel_area_t* areas, snd_pcm_uframes_t offset,
                                  snd_pcm_uframes_t frames) {
    struct card* card = io->private_data;
    for (snd_pcm_uframes_t index = 0; index < frames; ++index) {
        const int32_t value = 0x200000 * sin(2 * M_PI * (card->given++ % 100) / 100);
        const unsigned char frame[frame_bytes] = {0, 0, 0, value, value >> 8, value >> 16};
        memcpy((char*)areas[0].addr + (offset + index) * frame_bytes, frame, frame_bytes);
    }
    return unplugged() ? -ENODEV : (snd_pcm_sframes_t)frames;
}

static int poll_revents(snd_pcm_ioplug_t* io, struct pollfd* polled, unsigned count, unsigned short* events) {
    uint64_t ticks;
    *events = read(io->poll_fd, &ticks, sizeof ticks) > 0 ? POLLIN : 0;
    return 0;
}

static int release(snd_pcm_ioplug_t* io) {
    close(io->poll_fd);
    free(io->private_data);
    return 0;
}

SND_PCM_PLUGIN_DEFINE_FUNC(card) {
    static const snd_pcm_ioplug_callback_t callbacks = {.start = start, .stop = stop, .pointer = pointer,
                                                        .transfer = transfer, .poll_revents = poll_revents,
                                                        .close = release};
    const unsigned interleaved = SND_PCM_ACCESS_RW_INTERLEAVED, format = SND_PCM_FORMAT_S24_3LE;
    if (unplugged()) {
        return -ENODEV;
    }
    struct card* card = calloc(1, sizeof *card);
    card->io = (snd_pcm_ioplug_t){.version = SND_PCM_IOPLUG_VERSION, .name = "card", .callback = &callbacks,
                                  .private_data = card, .poll_events = POLLIN,
                                  .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC)};
    const int result = snd_pcm_ioplug_create(&card->io, name, stream, mode);
    if (result == 0) {
        snd_pcm_ioplug_set_param_list(&card->io, SND_PCM_IOPLUG_HW_ACCESS, 1, &interleaved);
        snd_pcm_ioplug_set_param_list(&card->io, SND_PCM_IOPLUG_HW_FORMAT, 1, &format);
        snd_pcm_ioplug_set_param_minmax(&card->io, SND_PCM_IOPLUG_HW_CHANNELS, 2, 2);
        snd_pcm_ioplug_set_param_minmax(&card->io, SND_PCM_IOPLUG_HW_RATE, rate_hz, rate_hz);
        snd_pcm_ioplug_set_param_minmax(&card->io, SND_PCM_IOPLUG_HW_PERIODS, 2, 64);
        snd_pcm_ioplug_set_param_minmax(&card->io, SND_PCM_IOPLUG_HW_BUFFER_BYTES, 4096, 1 << 20);
        *pcmp = card->io.pcm;
    }
    return result;
}

SND_PCM_PLUGIN_SYMBOL(card);
