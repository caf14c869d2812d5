using System.Text.Json;
using Moho.Formats.Files;

namespace Moho.Workbench.Storage;

/// <summary>What a folder of edits started from. It is written last, so a folder that has one is whole.</summary>
/// <param name="Fingerprints">The SHA-256 of each source file that existed.</param>
/// <param name="Edited">Those of Moho's own files that hold edits which the source lacks.</param>
internal sealed record DraftRecord(int Version, Dictionary<string, string> Fingerprints, HashSet<string> Edited)
{
    public const string FileName = "origin.json";
    public const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerDefaults.Web) { WriteIndented = true, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    public static DraftRecord Read(string path)
    {
        try
        {
            var record = JsonSerializer.Deserialize<DraftRecord>(InputFile.ReadText(path), Json) ?? throw new JsonException();
            return record.Version <= CurrentVersion ? record : throw new InputException("these edits were saved by a later Moho. Update Moho to read them.", path);
        }
        catch (JsonException)
        {
            throw new InputException("this record of the workbench's edits is damaged. Move its folder elsewhere, where it can be opened as a survey of its own.", path);
        }
    }

    public void Write(string path) => AtomicFile.WriteText(path, JsonSerializer.Serialize(this, Json));
}
