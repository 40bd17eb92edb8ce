"""The fields of a Telegram message, as of Bot API 10.1, sorted by what the bot does with them."""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


CONTENT = _names("""
    text caption link_preview_options rich_message animation audio document live_photo paid_media
    photo sticker story video video_note voice checklist contact dice game poll venue location
    invoice giveaway giveaway_winners reply_markup checklist_tasks_added poll_option_added
""")
"""What a member put before the reader. The last two are notices that carry their words."""

SERVICE = _names("""
    new_chat_members left_chat_member chat_owner_left chat_owner_changed new_chat_title
    new_chat_photo delete_chat_photo group_chat_created supergroup_chat_created
    channel_chat_created message_auto_delete_timer_changed migrate_to_chat_id migrate_from_chat_id
    pinned_message successful_payment refunded_payment users_shared chat_shared gift unique_gift
    gift_upgrade_sent connected_website write_access_allowed passport_data
    proximity_alert_triggered boost_added chat_background_set checklist_tasks_done
    direct_message_price_changed forum_topic_created forum_topic_edited forum_topic_closed
    forum_topic_reopened general_forum_topic_hidden general_forum_topic_unhidden giveaway_created
    giveaway_completed managed_bot_created paid_message_price_changed poll_option_deleted
    suggested_post_approved suggested_post_approval_failed suggested_post_declined
    suggested_post_paid suggested_post_refunded video_chat_scheduled video_chat_started
    video_chat_ended video_chat_participants_invited web_app_data
""")
"""Any of these makes the message Telegram's own."""

ENVELOPE = _names("""
    message_id message_thread_id direct_messages_topic from sender_chat sender_boost_count
    sender_business_bot sender_tag date guest_query_id business_connection_id chat forward_origin
    is_topic_message is_automatic_forward reply_to_message external_reply quote reply_to_story
    reply_to_checklist_task_id reply_to_poll_option_id via_bot guest_bot_caller_user
    guest_bot_caller_chat edit_date has_protected_content is_from_offline is_paid_post
    media_group_id author_signature paid_star_count entities suggested_post_info effect_id
    caption_entities show_caption_above_media has_media_spoiler forward_from forward_from_chat
    forward_from_message_id forward_signature forward_sender_name forward_date
""")
"""About the message. The last six are older spellings of `forward_origin`."""

WORDS = _names("""
    text caption title description question explanation option_text prize_description file_name
    performer address first_name last_name phone_number summary credit expression language
    forward_text switch_inline_query switch_inline_query_current_chat query
""")
"""Fields that hold readable text, at any depth inside content."""

NOT_THE_AUTHORS = _names("""
    user chat chats winners added_by_user added_by_chat completed_by_user completed_by_chat
    checklist_message poll_message
""")
"""Fields inside content that hold other people's names and messages."""

RICH_BLOCKS = _names("""
    paragraph heading pre footer divider mathematical_expression anchor list blockquote pullquote
    collage slideshow table details map animation audio photo video voice_note thinking
""")
"""The kinds of block in a rich message."""
