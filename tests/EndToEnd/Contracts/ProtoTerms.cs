using Google.Protobuf.Reflection;

namespace Framewatch.EndToEndTests.Contracts;

/// <summary>All that a peer or its generated code depends on in the <c>.proto</c> files.</summary>
internal static class ProtoTerms
{
    public static IEnumerable<FileDescriptor> Files => typeof(Protos.Wire).Assembly.GetTypes()
        .Where(type => type.IsAbstract).Select(type => type.GetProperty("Descriptor")?.GetValue(null)).OfType<FileDescriptor>()
        .OrderBy(file => file.Name, StringComparer.Ordinal);

    public static IEnumerable<string> Of(FileDescriptor file) =>
    [
        $"file {file.Name}",
        .. file.Services.SelectMany(service => service.Methods).Select(call =>
            $"rpc {call.FullName}({Stream(call.IsClientStreaming)}{call.InputType.Name}) "
            + $"returns ({Stream(call.IsServerStreaming)}{call.OutputType.Name})"),
        .. file.MessageTypes.SelectMany(Of),
        .. file.EnumTypes.SelectMany(Of),
    ];

    private static string Stream(bool streams) => streams ? "stream " : "";

    private static IEnumerable<string> Of(MessageDescriptor message) =>
    [
        $"message {message.FullName}",
        .. message.Fields.InFieldNumberOrder().Select(field => $"field {field.FullName} = {field.FieldNumber}: {Shape(field)}"),
        .. message.NestedTypes.SelectMany(Of),
        .. message.EnumTypes.SelectMany(Of),
    ];

    private static IEnumerable<string> Of(EnumDescriptor choice) =>
        choice.Values.Select(value => $"enum {value.FullName} = {value.Number}");

    private static string Shape(FieldDescriptor field) =>
        (field.IsRepeated ? "repeated " : field.ContainingOneof is { IsSynthetic: true } ? "optional " : "")
        + field.FieldType switch
        {
            FieldType.Message => field.MessageType.Name,
            FieldType.Enum => field.EnumType.Name,
            var plain => $"{plain}".ToLowerInvariant(),
        }
        + (field.RealContainingOneof is { } group ? $" in oneof {group.Name}" : "");
}
