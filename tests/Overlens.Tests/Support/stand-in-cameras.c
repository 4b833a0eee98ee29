// Preloaded into a process, this hides the machine's cameras and answers Video4Linux's calls for made-up ones.
// The folder $STAND_IN_CAMERAS describes them, and may change while the process runs:
//
//   dev/videoN   A name, then a line for each mode: FOURCC WIDTH HEIGHT RATE BYTES-A-ROW. Deleting it unplugs.
//   N.0, N.1...  The frames, which come round and round. With none, the camera is silent.
//   N.busy       If it is there, another program uses the camera.
//   N.crowded    If it is there, USB has no room for it.
//   N.started    Written here: the mode that the camera was last started in.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

enum { OPENINGS = 1024, MODES = 32, BUFFERS = 4, BUFFER_BYTES = 1 << 23, FRAME_MICROSECONDS = 20000 };

struct mode { unsigned format, width, height, rate, pitch; };

// An open device is a file in memory, which holds its buffers and is known by its inode.
static struct device {
  ino_t inode;
  int number, mode_count, frame;
  char name[32];
  struct mode modes[MODES], set;
  unsigned queued, next;
} devices[OPENINGS];

static const char *path_of(const char *pattern, int number, int frame) {
  static __thread char path[PATH_MAX];
  int length = snprintf(path, sizeof path, "%s/", getenv("STAND_IN_CAMERAS"));
  snprintf(path + length, sizeof path - length, pattern, number, frame);
  return path;
}

static int has(const char *pattern, int number, int frame) { return !access(path_of(pattern, number, frame), F_OK); }

static int fail(int error) {
  errno = error;
  return -1;
}

static struct device *device_of(int fd) {
  struct stat status;
  if (fd < 0 || fd >= OPENINGS || !devices[fd].inode || fstatat(fd, "", &status, AT_EMPTY_PATH))
    return NULL;
  return status.st_ino == devices[fd].inode && status.st_nlink == 0 ? &devices[fd] : NULL;
}

static int open_device(int number) {
  FILE *file = fopen(path_of("dev/video%d", number, 0), "r");
  if (!file)
    return fail(ENOENT);
  struct device d = {.number = number};
  if (fscanf(file, "%31[^\n]", d.name) == 1) {
    for (struct mode *m = d.modes; d.mode_count < MODES; m++, d.mode_count++) {
      if (fscanf(file, " %4c %u %u %u %u", (char *)&m->format, &m->width, &m->height, &m->rate, &m->pitch) != 5)
        break;
    }
  }
  fclose(file);

  struct stat status;
  int fd = memfd_create("camera", MFD_CLOEXEC);
  if (fd < 0 || fd >= OPENINGS || ftruncate(fd, BUFFERS * BUFFER_BYTES) || fstatat(fd, "", &status, AT_EMPTY_PATH))
    abort();
  d.inode = status.st_ino;
  devices[fd] = d;
  return fd;
}

// Whether two modes agree in their first fields: the format, the size too, or the rate as well.
enum { FORMAT = 1, SIZE = 3, RATE = 4 };
static int agree(const struct mode *a, const struct mode *b, int fields) {
  return !memcmp(a, b, fields * sizeof(unsigned));
}

// Of the modes that agree with `like` in `same` fields, the index-th that is new in `distinct` fields.
static const struct mode *find(struct device *d, struct mode like, int same, int distinct, unsigned index) {
  for (int i = 0; i < d->mode_count; i++) {
    int is_new = agree(&d->modes[i], &like, same);
    for (int j = 0; j < i; j++)
      is_new &= !agree(&d->modes[i], &d->modes[j], distinct);
    if (is_new && index-- == 0)
      return &d->modes[i];
  }
  return NULL;
}

static int dequeue(struct device *d, int fd, struct v4l2_buffer *buffer) {
  if (!has("dev/video%d", d->number, 0))
    return fail(ENODEV);
  if (!has("%d.%d", d->number, d->frame))
    d->frame = 0;
  int file = d->queued ? openat(AT_FDCWD, path_of("%d.%d", d->number, d->frame++), O_RDONLY) : -1;
  if (file < 0)
    return fail(EAGAIN);
  do
    d->next = (d->next + 1) % BUFFERS;
  while (!(d->queued & 1u << d->next));
  d->queued &= ~(1u << d->next);
  void *memory = mmap(NULL, BUFFER_BYTES, PROT_WRITE, MAP_SHARED, fd, d->next * BUFFER_BYTES);
  buffer->index = d->next;
  buffer->length = BUFFER_BYTES;
  buffer->bytesused = read(file, memory, BUFFER_BYTES);
  munmap(memory, BUFFER_BYTES);
  return close(file);
}

static int start(struct device *d) {
  if (has("%d.crowded", d->number, 0))
    return fail(ENOSPC);
  FILE *file = fopen(path_of("%d.started", d->number, 0), "w");
  fprintf(file, "%.4s %u %u %u", (char *)&d->set.format, d->set.width, d->set.height, d->set.rate);
  return fclose(file);
}

static int answer(struct device *d, int fd, unsigned request, void *argument) {
  const struct mode *m;
  struct v4l2_capability *about = argument;
  struct v4l2_fmtdesc *format = argument;
  struct v4l2_frmsizeenum *size = argument;
  struct v4l2_frmivalenum *interval = argument;
  struct v4l2_pix_format *picture = &((struct v4l2_format *)argument)->fmt.pix;
  struct v4l2_fract *period = &((struct v4l2_streamparm *)argument)->parm.capture.timeperframe;
  struct v4l2_buffer *buffer = argument;
  switch (request) {
    case VIDIOC_QUERYCAP:
      *about = (struct v4l2_capability){.device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING};
      strcpy((char *)about->card, d->name);
      sprintf((char *)about->bus_info, "usb-%d", d->number);
      return 0;
    case VIDIOC_ENUM_FMT:
      if (!(m = find(d, d->set, 0, FORMAT, format->index)))
        return fail(EINVAL);
      format->pixelformat = m->format;
      return 0;
    case VIDIOC_ENUM_FRAMESIZES:
      if (!(m = find(d, (struct mode){.format = size->pixel_format}, FORMAT, SIZE, size->index)))
        return fail(EINVAL);
      size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
      size->discrete = (struct v4l2_frmsize_discrete){m->width, m->height};
      return 0;
    case VIDIOC_ENUM_FRAMEINTERVALS:
      m = &(struct mode){interval->pixel_format, interval->width, interval->height, 0, 0};
      if (!(m = find(d, *m, SIZE, RATE, interval->index)))
        return fail(EINVAL);
      interval->type = V4L2_FRMIVAL_TYPE_DISCRETE;
      interval->discrete = (struct v4l2_fract){1, m->rate};
      return 0;
    case VIDIOC_S_FMT:
      if (has("%d.busy", d->number, 0))
        return fail(EBUSY);
      if (!(m = find(d, (struct mode){picture->pixelformat, picture->width, picture->height, 0, 0}, SIZE, RATE, 0)))
        return fail(EINVAL);
      d->set = *m;
      return 0;
    case VIDIOC_G_FMT:
      *picture = (struct v4l2_pix_format){
        .width = d->set.width, .height = d->set.height, .pixelformat = d->set.format, .bytesperline = d->set.pitch};
      return 0;
    case VIDIOC_G_PARM:
      *period = (struct v4l2_fract){1, d->set.rate};
      return 0;
    case VIDIOC_S_PARM:
      d->set.rate = period->denominator / period->numerator;
      return 0;
    case VIDIOC_REQBUFS:
      ((struct v4l2_requestbuffers *)argument)->count = BUFFERS;
      return 0;
    case VIDIOC_QUERYBUF:
      buffer->length = BUFFER_BYTES;
      buffer->m.offset = buffer->index * BUFFER_BYTES;
      return 0;
    case VIDIOC_QBUF:
      d->queued |= 1u << buffer->index;
      return 0;
    case VIDIOC_DQBUF:
      return dequeue(d, fd, buffer);
    case VIDIOC_STREAMON:
      return start(d);
    case VIDIOC_STREAMOFF:
      return 0;
    default:
      return fail(ENOTTY);
  }
}

// Without udev, SDL looks for cameras in /dev.
void *dlopen(const char *name, int flags) {
  return REAL(dlopen)(name && strstr(name, "libudev") ? "libudev-is-hidden.so" : name, flags);
}

DIR *opendir(const char *path) { return REAL(opendir)(strcmp(path, "/dev") ? path : path_of("dev", 0, 0)); }

int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int rights = va_arg(rest, int), number;
  va_end(rest);
  return sscanf(path, "/dev/video%d", &number) == 1 ? open_device(number) : openat(AT_FDCWD, path, flags, rights);
}

int fstat(int fd, struct stat *status) {
  int result = fd < 0 ? fail(EBADF) : fstatat(fd, "", status, AT_EMPTY_PATH);
  if (!result && device_of(fd))
    status->st_mode = S_IFCHR | 0660;
  return result;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  struct device *d = device_of(fd);
  return d ? answer(d, fd, request, argument) : REAL(ioctl)(fd, request, argument);
}

// A file in memory is always ready, so the wait for a frame is made here.
int select(int count, fd_set *reading, fd_set *writing, fd_set *failing, struct timeval *limit) {
  if (device_of(count - 1))
    usleep(FRAME_MICROSECONDS);
  return REAL(select)(count, reading, writing, failing, limit);
}
