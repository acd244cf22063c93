"""Keel's source serves as part of another project, and without its optional parts."""

import shutil

from consumer import SOURCE, Consumer


class SourceTest(Consumer):
    def test_fetch_content(self) -> None:
        repository = self.folder / "keel"
        for folder in "capi", "cmake", "docs", "include", "pkgconfig", "src":
            shutil.copytree(SOURCE / folder, repository / folder)
        for file in "CMakeLists.txt", "LICENSE":
            shutil.copy(SOURCE / file, repository)
        git = ["git", "-C", str(repository), "-c", "user.name=Test",
               "-c", "user.email=test@invalid", "-c", "commit.gpgsign=false"]
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", "--all")
        self.call(*git, "commit", "--message=Snapshot")

        build = self.check_with_cmake(f"-DKEEL_URL={repository.as_uri()}", "-DKEEL_AMPL=OFF")
        cache = (build / "CMakeCache.txt").read_text()
        self.assertIn("\nCMAKE_BUILD_TYPE:STRING=\n", cache)
        self.assertNotIn("BUILD_TESTING", cache)
        self.assertFalse((build / "CPackConfig.cmake").exists())

    def test_without_tests_and_the_ampl_library(self) -> None:
        output = self.call("cmake", "-S", SOURCE, "-B", "b", "-DBUILD_TESTING=OFF",
                           "-DKEEL_FORTRAN=OFF", "-DCMAKE_DISABLE_FIND_PACKAGE_ASL=ON")
        self.assertIn("Imported functions are left out", output)
        commands = (self.folder / "b/compile_commands.json").read_text()
        self.assertIn(str(SOURCE / "src/linalg"), commands)
        self.assertIn(str(SOURCE / "src/ampl/main.cpp"), commands)
        for unwanted in SOURCE / "tests", "ampl-netlib-solvers", "-march=native":
            self.assertNotIn(str(unwanted), commands)
