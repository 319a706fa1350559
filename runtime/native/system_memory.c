// Memory from the operating system, and how much of it a run may have.

#include "system_memory.h"
#include "heap.h"
#include "settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

void *map_memory(size_t bytes) {
    void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    prefer_huge_pages(start, bytes);
    return start;
}

void unmap_memory(void *start, size_t bytes) {
    if (bytes)
        munmap(start, bytes);
}

// The limit from `ulimit -v` or `ulimit -d`. It counts addresses, whether or not they are used.
static size_t address_limit(void) {
    struct rlimit all = {RLIM_INFINITY, RLIM_INFINITY}, data = all;
    getrlimit(RLIMIT_AS, &all);
    getrlimit(RLIMIT_DATA, &data);
    return smaller_size(all.rlim_cur, data.rlim_cur);
}

void *reserve_addresses(size_t *bytes) {
    for (*bytes = smaller_size(*bytes, address_limit() / 5); *bytes >= MEGABYTE; *bytes /= 2) {
        void *start = map_memory(*bytes);
        if (start)
            return start;
    }
    // Without a heap there can be no error object, so this is the one message that the driver does not print.
    fputs("schemec: error: out of memory\n", stderr);
    exit(3);
}

static void advise_whole_pages(uintptr_t start, uintptr_t end, int advice) {
    uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    uintptr_t first = (start + page - 1) / page * page, last = end / page * page;
    if (first < last)
        madvise((void *)first, last - first, advice);
}

// The first megabyte keeps its ordinary pages, so that a small program stays small and starts quickly.
void prefer_huge_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes > 2 * MEGABYTE)
        advise_whole_pages((uintptr_t)start + MEGABYTE, (uintptr_t)start + bytes, MADV_HUGEPAGE);
#else
    (void)start, (void)bytes;
#endif
}

void release_pages(void *start, void *end) { advise_whole_pages((uintptr_t)start, (uintptr_t)end, MADV_DONTNEED); }

void *resize_table(void *table, size_t count, size_t size) {
    void *resized = realloc(table, count * size + 1);
    if (!resized)
        fail_out_of_memory();
    return resized;
}

// The limit of a container, which Linux gives in one of two files.
static size_t container_limit(void) {
    static const char *const files[] = {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"};
    size_t limit = SIZE_MAX, found;
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        FILE *file = fopen(files[i], "r");
        if (!file)
            continue;
        if (fscanf(file, "%zu", &found) == 1)
            limit = smaller_size(limit, found);
        fclose(file);
    }
    return limit;
}

static size_t system_budget(void) {
    static size_t budget;
    if (!budget) {
        size_t installed = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
        budget = smaller_size(installed, container_limit()) / 4 * 3;
    }
    return budget;
}

bool is_users_budget(void) {
    return settings.max_memory > 0 && settings.max_memory * MEGABYTE < (double)system_budget();
}

size_t memory_budget(void) { return is_users_budget() ? (size_t)(settings.max_memory * MEGABYTE) : system_budget(); }
