"""What CPack builds can be unpacked and used."""

import pathlib
import shutil
import unittest

from consumer import BUILD, Consumer


class PackageTest(Consumer):
    def pack(self, generator: str, pattern: str) -> pathlib.Path:
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-G", generator,
                  "-B", self.folder)
        return next(self.folder.glob(pattern))

    def test_tarball(self) -> None:
        (self.folder / "root").mkdir()
        self.call("tar", "-xf", self.pack("TGZ", "keel-*.tar.gz"), "-C", "root")
        self.use_prefix(self.folder / "root")
        self.check_c99()

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "dpkg-shlibdeps is missing")
    def test_deb(self) -> None:
        package = self.pack("DEB", "keel_*.deb")
        self.assertIn("libopenblas", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.use_prefix(self.folder / "root/usr")
        self.check_c99()
