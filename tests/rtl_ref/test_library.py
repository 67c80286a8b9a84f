from isophote_rtl import Library


def test_each_reference_module_has_a_file_of_its_own_name():
    modules = Library.read().modules
    assert "isophote_fifo" in modules
    assert all(path.name == f"{name}.v" for name, path in modules.items())


def test_sources_follow_instances_and_packages_but_not_comments(tmp_path):
    for name, text in {
        "a.sv": "import types::*;\nmodule top; // uses spare\n leaf u(); endmodule\n"
        "module other; spare u(); endmodule",
        "b.v": "/* module top */ module leaf; endmodule",
        "c.sv": "package types; endpackage",
        "d.v": "module spare; endmodule",
        ".b.v": "module leaf; endmodule",
    }.items():
        (tmp_path / name).write_text(text)
    assert [path.name for path in Library.read(tmp_path).sources("top")] == ["c.sv", "b.v", "a.sv"]


def test_a_file_from_windows_is_read(tmp_path):
    (tmp_path / "TOP.V").write_bytes(b"// Gr\xf6\xdfe\r\nmodule\r\n\ttop;\r\nendmodule\r\n")
    assert list(Library.read(tmp_path).modules) == ["top"]
