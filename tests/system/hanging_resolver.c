/* Preloaded: every name lookup leaves a mark and then never returns. */
#include <fcntl.h>
#include <netdb.h>
#include <stdlib.h>
#include <unistd.h>

int getaddrinfo(const char* name, const char* service, const struct addrinfo* hints, struct addrinfo** result) {
    close(creat(getenv("LOOKUP_MARK"), 0600));
    for (;;) {
        pause();
    }
}
