// Bytes that do not fit in memory. Any trouble with the disk counts as a lack of memory.
#pragma once

#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>

#include "runtime/basics.hpp"

namespace ranksat {

class ScratchFile {
 public:
  // Takes over the descriptor of an empty file.
  explicit ScratchFile(int descriptor) : descriptor_(descriptor) {
    struct statvfs disk;
    if (fstatvfs(descriptor, &disk) == 0) room_ = u64{disk.f_bavail} * disk.f_frsize / disk_share;
  }
  ScratchFile(const ScratchFile&) = delete;
  ~ScratchFile() { close(descriptor_); }

  // Returns the offset of the bytes.
  u64 append(span<char> bytes) {
    if (size_ + bytes.size() > room_) throw std::bad_alloc();
    transfer(pwrite, bytes, size_);
    return std::exchange(size_, size_ + bytes.size());
  }

  void read(span<char> bytes, u64 offset) const { transfer(pread, bytes, offset); }

 private:
  static constexpr u64 disk_share = 4;  // the file takes at most this fraction of the free space

  int descriptor_;
  u64 size_ = 0, room_ = 0;

  void transfer(auto call, span<char> bytes, u64 offset) const {
    for (size_t done = 0; done < bytes.size();) {
      const ssize_t more = call(descriptor_, &bytes[done], bytes.size() - done, offset + done);
      if (more > 0) done += more;
      else if (more == 0 || errno != EINTR) throw std::bad_alloc();
    }
  }
};

}  // namespace ranksat
