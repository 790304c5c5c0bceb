//! Writes the files of a zip or tar archive into a folder, and never outside it.

use std::fs::{self, File, Permissions};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Component, Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use tar::EntryType;
use zip::CompressionMethod as Method;

use super::{NameEncoding, Options, Unpacked};
use grader_base::files::{self, folder_of};
use grader_base::units::Bytes;
use grader_base::{bounds, paths, stand_ins};

/// The memory that an xz stream may ask for. The strongest preset needs 65 MiB.
const XZ_MEMORY_KIB: u32 = 1 << 20;

pub fn extract(archive: &Path, folder: &Path, options: Options) -> io::Result<Unpacked> {
    let head = files::read_head(archive, Bytes(262))?;
    let file = BufReader::new(File::open(archive)?);
    let mut unpacker =
        Unpacker { folder, options, content: Unpacked::default(), links: Vec::new() };
    match head[..] {
        [b'P', b'K', ..] => unpacker.zip(file)?,
        [0x1f, 0x8b, ..] => unpacker.tar(MultiGzDecoder::new(file))?,
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            unpacker.tar(lzma_rust2::XzReader::new_mem_limit(file, true, XZ_MEMORY_KIB))?
        }
        _ if head.ends_with(b"ustar") => unpacker.tar(file)?,
        _ => {
            let lack = stand_ins::pointer(archive);
            let lack = lack.unwrap_or("is not an archive in zip, tar, tar.gz or tar.xz");
            return Err(refusal(format!("it {lack}")));
        }
    }
    unpacker.make_links()?;
    Ok(unpacker.content)
}

fn refusal(cause: String) -> io::Error {
    io::Error::other(cause)
}

fn check_method(name: &str, method: Method) -> io::Result<()> {
    if [Method::STORE, Method::DEFLATE, Method::DEFLATE64].contains(&method) {
        return Ok(());
    }
    let known = [
        (Method::BZIP2, "bzip2"),
        (Method::LZMA, "LZMA"),
        (Method::ZSTD, "Zstandard"),
        (Method::XZ, "xz"),
        (Method::PPMD, "PPMd"),
    ];
    let title = known.iter().find(|row| row.0 == method).map_or("a rare method", |row| row.1);
    Err(refusal(format!(
        "{name} is compressed with {title}, which is not supported in a zip file; \
         unpack it with another tool, such as 7z, and name the folder"
    )))
}

struct Unpacker<'a> {
    folder: &'a Path,
    options: Options,
    content: Unpacked,
    /// Each link's name and target. They are made last, so that nothing is written through one.
    links: Vec<(String, String)>,
}

impl Unpacker<'_> {
    fn zip(&mut self, file: BufReader<File>) -> io::Result<()> {
        let mut zip = zip::ZipArchive::new(file)?;
        let names = self.zip_names(&mut zip)?;
        // A zip file lists its content, so a bad one is refused before anything is written.
        for (index, name) in names.iter().enumerate() {
            let entry = zip.by_index_raw(index)?;
            self.count_and_check(name, entry.size())?;
            check_method(name, entry.compression())?;
        }
        for (index, name) in names.into_iter().enumerate() {
            let mut entry = zip.by_index(index)?;
            if entry.is_symlink() {
                let target = io::read_to_string((&mut entry).take(libc::PATH_MAX as u64))?;
                self.links.push((name, target));
            } else if name.ends_with(['/', '\\']) {
                fs::create_dir_all(self.path(&name)?)?;
            } else {
                self.write(&name, entry.size(), entry.unix_mode().unwrap_or(0), &mut entry)?;
            }
        }
        Ok(())
    }

    fn zip_names(&mut self, zip: &mut zip::ZipArchive<BufReader<File>>) -> io::Result<Vec<String>> {
        let mut names = Vec::new();
        let mut places = Vec::new();
        let mut not_utf8 = Vec::new();
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index)?;
            names.push(entry.name()?.into_owned());
            if str::from_utf8(entry.name_raw()).is_err() {
                places.push(index);
                not_utf8.push(entry.name_raw().to_vec());
            }
        }
        let stated = self.options.name_encoding;
        let encoding = stated.unwrap_or_else(|| NameEncoding::guess(&not_utf8));
        if stated.is_none() && !not_utf8.is_empty() {
            self.content.guessed_encoding = Some(encoding.to_string());
        }
        for (index, bytes) in places.into_iter().zip(&not_utf8) {
            // A name that cannot be decoded stays in the zip format's own code page, in which
            // different names stay different.
            if let Some(name) = encoding.decode(bytes) {
                names[index] = name;
            }
        }
        Ok(names)
    }

    fn tar(&mut self, stream: impl Read) -> io::Result<()> {
        // Headers and long names count too, so that an endless one is refused.
        let mut tar = tar::Archive::new(stream.take(self.options.most.size.0 + Bytes::gib(1).0));
        for entry in tar.entries()? {
            let mut entry = entry?;
            let name = entry.path()?.to_string_lossy().into_owned();
            let size = entry.size();
            let target = entry.link_name()?.unwrap_or_default().to_string_lossy().into_owned();
            self.count_and_check(&name, size)?;
            match entry.header().entry_type() {
                EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                    self.write(&name, size, entry.header().mode()?, &mut entry)?;
                }
                EntryType::Directory => fs::create_dir_all(self.path(&name)?)?,
                EntryType::Symlink => self.links.push((name, target)),
                EntryType::Link => fs::hard_link(self.path(&target)?, self.new_path(&name)?)?,
                _ => {}
            }
        }
        // The checksum of a compressed stream comes after the last file.
        io::copy(&mut tar.into_inner(), &mut io::sink()).map(drop)
    }

    /// Adds an entry to the totals. Fails if its path is not allowed, or if a limit is passed.
    fn count_and_check(&mut self, name: &str, size: u64) -> io::Result<()> {
        self.path(name)?;
        let amount = &mut self.content.amount;
        let most = self.options.most;
        amount.files += 1;
        amount.size.0 = amount.size.0.saturating_add(size);
        bounds::Count::of_files(most.files).check("it has", amount.files).map_err(refusal)?;
        if Bytes(size) > bounds::TEST_FILE {
            let (size, most) = (Bytes(size), bounds::TEST_FILE);
            return Err(refusal(format!("{name} is {size}, and the limit is {most}")));
        }
        if amount.size > most.size {
            return Err(refusal(format!("its files come to more than the limit of {}", most.size)));
        }
        Ok(())
    }

    /// Where the entry `name` is written. A backslash counts as a slash, since Windows writes those.
    fn path(&self, name: &str) -> io::Result<PathBuf> {
        let relative = PathBuf::from(name.replace('\\', "/"));
        let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if !relative.components().all(is_plain) {
            return Err(refusal(format!("the path {name} leads out of the archive")));
        }
        Ok(self.folder.join(relative))
    }

    /// A free place for a file. Of two with one name, the later is kept, as tar does.
    fn new_path(&self, name: &str) -> io::Result<PathBuf> {
        let path = self.path(name)?;
        if path.is_dir() {
            return Err(refusal(format!("{name} is both a file and a folder")));
        }
        fs::create_dir_all(folder_of(&path))?;
        files::remove(&path)?;
        Ok(path)
    }

    fn write(&self, name: &str, size: u64, mode: u32, content: &mut impl Read) -> io::Result<()> {
        let mut file = File::create_new(self.new_path(name)?)?;
        let copied = io::copy(&mut content.take(size + 1), &mut file);
        if copied.map_err(|error| refusal(format!("{name}: {error}")))? != size {
            return Err(refusal(format!("{name} does not have the size that the archive states")));
        }
        // An archive from Windows has no modes, though its scripts are meant to be run.
        let is_script = files::read_head(&self.path(name)?, Bytes(2))? == b"#!";
        let mode = if mode & 0o100 != 0 || is_script { 0o755 } else { 0o644 };
        file.set_permissions(Permissions::from_mode(mode))
    }

    fn make_links(&self) -> io::Result<()> {
        // With all the folders made first, no link can lie in a folder that is itself a link.
        let mut paths = Vec::new();
        for (name, _) in &self.links {
            paths.push(self.new_path(name)?);
        }
        for ((name, target), path) in self.links.iter().zip(&paths) {
            let target = if self.options.keeps_links { target } else { ".nowhere/.nowhere" };
            symlink(target, path).map_err(|error| refusal(format!("{name}: {error}")))?;
        }
        if !self.options.keeps_links {
            return Ok(());
        }
        for ((name, target), path) in self.links.iter().zip(&paths) {
            let stays = match path.canonicalize() {
                Ok(real) => real.starts_with(self.folder),
                Err(_) => {
                    paths::without_steps_up(&folder_of(path).join(target)).starts_with(self.folder)
                }
            };
            if !stays {
                return Err(refusal(format!(
                    "the link {name} leads out of the archive, to {target}"
                )));
            }
        }
        Ok(())
    }
}
