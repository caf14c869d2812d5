using System.Security.Cryptography;
using System.Text;
using Moho.Formats.Files;
using Moho.Surveys;
using Moho.Tomography;

namespace Moho.Formats.Tomography;

/// <summary>
/// An ensemble's finished members, one file each, so that shards never write to one file and a kill loses only the members in hand.
/// A file is the mark, the format version, a digest of the job, the index, the misfit, the values as singles, and a digest of all that.
/// </summary>
internal sealed class MemberStore(string folder, byte[] job)
{
    private const int Version = 1;
    private const int DigestBytes = 32;
    private const int HeaderBytes = 8 + 4 + DigestBytes + 4 + 8;

    private static ReadOnlySpan<byte> Mark => "MOHOMEMB"u8;

    /// <summary>A digest of all that a member depends on: the picks and their sites, the settings and the contents of other files.</summary>
    public static byte[] Digest(Survey survey, string settings, IEnumerable<string> files)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Add(string text) => hash.AppendData(Encoding.UTF8.GetBytes(text + "\n"));
        Add($"{typeof(Ensemble).Assembly.GetName().Version} {settings} {survey.Settings.Corrections} {string.Join(',', survey.Settings.IgnoredPhases)} {string.Join(',', survey.Settings.PhasesAtSeaLevel)}");
        foreach (var site in survey.Sites)
        {
            Add($"{site.Id} {site.Kind} {site.XKm:G10} {site.DepthKm:G10} {site.GroundDepthKm:G10}");
        }

        foreach (var pick in survey.Picks)
        {
            Add($"{pick.Shot} {pick.Station} {pick.Phase} {pick.TimeS} {pick.RangeKm:G10} {pick.UncertaintyS}");
        }

        foreach (var file in files)
        {
            hash.AppendData(InputFile.ReadBytes(file));
        }

        return hash.GetHashAndReset();
    }

    public void Save(EnsembleMember member)
    {
        using var body = new MemoryStream();
        using var writer = new BinaryWriter(body);
        writer.Write(Mark);
        writer.Write(Version);
        writer.Write(job);
        writer.Write(member.Index);
        writer.Write(member.RelativeMisfit);
        Array.ForEach(member.Values, writer.Write);
        writer.Write(SHA256.HashData(body.ToArray()));
        AtomicFile.WriteBytes(PathOf(member.Index), body.ToArray());
    }

    /// <summary>Null if the member has not been run, or its file was damaged, as by a power cut, so that it should be run again.</summary>
    public EnsembleMember? Load(int index)
    {
        var path = PathOf(index);
        var bytes = File.Exists(path) ? InputFile.ReadBytes(path) : [];
        if (bytes.Length < HeaderBytes + DigestBytes || !bytes.AsSpan().StartsWith(Mark))
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(bytes, Mark.Length, bytes.Length - Mark.Length));
        var version = reader.ReadInt32();
        if (!SHA256.HashData(bytes.AsSpan(..^DigestBytes)).AsSpan().SequenceEqual(bytes.AsSpan(^DigestBytes)))
        {
            return null;
        }

        if (version != Version || !reader.ReadBytes(DigestBytes).AsSpan().SequenceEqual(job))
        {
            throw new InputException("this member was run with other picks, options, seed or version of Moho. Choose another folder with --out, or delete the members folder.", path);
        }

        var (stored, misfit) = (reader.ReadInt32(), reader.ReadDouble());
        var values = new float[(bytes.Length - HeaderBytes - DigestBytes) / sizeof(float)];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = reader.ReadSingle();
        }

        return stored == index ? new(index, misfit, values) : null;
    }

    private string PathOf(int index) => Path.Combine(folder, "members", $"{index + 1:00000}.member");
}
