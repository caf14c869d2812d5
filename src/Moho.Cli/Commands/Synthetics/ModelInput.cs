using System.Text;
using Moho.Formats;
using Moho.Formats.Files;
using Moho.Models;

namespace Moho.Cli.Commands.Synthetics;

/// <summary>Tells a layered model from a table of flat layers, and finds it in a folder.</summary>
internal static class ModelInput
{
    public static bool IsLayered(string path)
    {
        var extension = Path.GetExtension(path).ToLowerInvariant();
        if (Directory.Exists(path) || extension is ".json" or ".in")
        {
            return true;
        }

        if (extension is ".csv" or ".tsv" or ".xlsx" or ".xls" || !File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return false;
        }

        // A table has headings; JSON opens with a brace, and a v.in has only numbers.
        var text = Encoding.Latin1.GetString(InputFile.ReadBytes(path)).AsSpan().TrimStart("\0\t\r\n \xEF\xBB\xBF\xFF\xFE");
        return text is ['{', ..] || !text.ContainsAny('v', 'V');
    }

    public static LayeredModel2D ReadLayered(string path) => ProfileFiles.ReadModel(!Directory.Exists(path) ? path
        : InputFile.Find(path, ProfileFiles.ModelName) ?? InputFile.Find(path, "v.in")
            ?? throw new InputException("this folder has no model.json or v.in. Give the model's file.", path));
}
